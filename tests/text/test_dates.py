"""A start is read as what it means, or refused."""

from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastrevisit as fr
from fastrevisit.study.schema.parameters import PARAMETERS

parse = PARAMETERS["start"].parse_coordinate  # the moment, as its ISO text
MOMENTS = st.datetimes(datetime(1951, 1, 1), datetime(2149, 1, 1))
MIDSUMMER = (
    "2027/06/21|2027.6.21|21 Jun 2027|21.06.2027|21. 6. "
    "2027|21/06/2027|6/21/2027|21-JUN-2027|21JUN2027|June 21, 2027|"
    "21st June 2027|Mon, 21 Jun 2027|2027 Jun "
    "21|2027年6月21日|２０２７／０６／２１|20270621|2027-W25-1|2027-06-21 UTC|"
    "2027-06-20 24:00"
).split("|")


@pytest.mark.parametrize(
    "value", [*MIDSUMMER, date(2027, 6, 21), np.datetime64("2027-06-21", "ns")], ids=str
)
def test_a_date_with_one_meaning(value):
    assert parse(value) == "2027-06-21T00:00:00"


@pytest.mark.parametrize(
    ("value", "clock"),
    [
        ("2027-06-01T10", "10:00:00"),
        ("2027-06-01T10-05", "15:00:00"),
        ("2027-06-01_10:30", "10:30:00"),
        ("2027-06-01-10:30:15", "10:30:15"),
        ("20270601T103015Z", "10:30:15"),
        ("2027-06-01 10:30:15,25", "10:30:15.250000"),
        ("2027-06-01T00:00-05:00", "05:00:00"),
        ("2027-06-01 10:30 +0200", "08:30:00"),
        ("2027-06-01 10:30 UTC+2", "08:30:00"),
        ("1 Jun 2027 9:05", "09:05:00"),
        ("Jun 1, 2027, 12:30 AM", "00:30:00"),
        ("Jun 1, 2027 at 3 p.m.", "15:00:00"),
        (pd.Timestamp("2027-06-01 10:30+02:00"), "08:30:00"),
    ],
)
def test_a_time_with_one_meaning(value, clock):
    assert parse(value) == f"2027-06-01T{clock}"


@pytest.mark.parametrize(
    ("value", "message"),
    [
        *(
            (f"2027-06-01{zone}", "a time or a zone")
            for zone in ("-05:00", "+02:00", "+0200", "-05", " +02:00")
        ),
        *(
            (f"2027-06-01 {clock}", "with colons")
            for clock in ("10.30", "10,5", "10:30.5", "1030.5", "10-05", "10.30Z")
        ),
        *(
            (text, 'ambiguous.*"2027-04-03" or "2027-03-04"')
            for text in ("03/04/2027", "03.04.2027", "3-4-2027 10:00")
        ),
        *(
            (text, "must be an ISO date")
            for text in ("21/06/27", "31 Jun 2027", "Jun 2027", "2027-06-01510", "13/13/2027")
            + ("Jun 2027 10:15", "Jun 2027 9", "2027-06", "2027/13/01", "2027-366", "21 Juni 2027")
        ),
        *(
            (f"2027-06-01 {clock}", "must be an ISO")
            for clock in ("10:30 CET", "13:00 pm", "24:01", "10:60", "10:00+02.5")
        ),
        ("2027-06-01 10:00-15:00", "no time zone"),
        ("Tue 21 Jun 2027", "is a Monday"),
        ("21 Jun 1927", "in the years 1950"),
        (pd.NaT, "must be an ISO date"),
        (2027, "must be an ISO date"),
    ],
)
def test_a_doubtful_start_is_refused(value, message):
    with pytest.raises(fr.InputError, match=f"start = .*{message}"):
        parse(value)


@given(
    moment=MOMENTS,
    minutes=st.integers(-12 * 60, 14 * 60),
    day=st.sampled_from(
        ["%Y-%m-%dT", "%Y%m%dT", "%G-W%V-%uT", "%Y/%m/%d ", "%d %b %Y ", "%A, %B %d, %Y, "]
    ),
    clock=st.sampled_from(["%H:%M:%S.%f%z", "%H%M%S.%f%z", "%I:%M:%S.%f %p %z"]),
)
def test_what_strftime_writes_is_read_back(moment, minutes, day, clock):
    local = moment.replace(tzinfo=UTC).astimezone(timezone(timedelta(minutes=minutes)))
    assert parse(local.strftime(day + clock)) == parse(local.isoformat()) == moment.isoformat()


@given(moment=MOMENTS, form=st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"]))
def test_the_order_of_day_and_month_is_never_guessed(moment, form):
    if moment.day > 12 or moment.day == moment.month:
        assert parse(moment.strftime(form)) == f"{moment.date()}T00:00:00"
    else:
        with pytest.raises(fr.InputError, match="ambiguous"):
            parse(moment.strftime(form))


@given(
    day=st.sampled_from(MIDSUMMER),
    tail=st.text("0123456789:.,+- TZapm", max_size=12) | st.text(max_size=3),
)
def test_any_tail_gives_a_moment_near_that_day_or_an_input_error(day, tail):
    try:
        moment = datetime.fromisoformat(parse(f"{day} {tail}"))
    except fr.InputError as error:
        assert str(error).startswith("start = ")
    else:
        assert timedelta(hours=-14) <= moment - datetime(2027, 6, 21) <= timedelta(hours=38)
