"""Short files, in which an encoding is hardest to tell."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastrevisit import InputError
from fastrevisit.readers.decoding import text_of

WESTERN = ["Cádiz", "Étoile", "Tromsø", "Åre", "Œuf", "O’Hara", "40°", "Weißenburg", "A"]
OTHER = ["東京", "Москва", "Łódź", "Αθήνα", "−3.7", "1\u202f610", "５"]


def table(names):
    return "name,lat,lon\n" + "".join(f"{name},1.5,{n}\n" for n, name in enumerate(names))


@given(
    st.lists(st.sampled_from(WESTERN + OTHER), min_size=1, max_size=4),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
)
def test_unicode_comes_back_exactly(names, encoding):
    assert text_of(table(names).replace("\n", "\r\n").encode(encoding), "a") == table(names)


@given(st.lists(st.sampled_from(WESTERN), min_size=1, max_size=4))
def test_so_does_the_western_code_page(names):
    assert text_of(table(names).encode("cp1252"), "a") == table(names)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("東京", "shift_jis"), ("種子島a", "shift_jis"), ("Ќ", "cp1251"), ("Šťastný", "cp1250")],
)
def test_another_code_page_keeps_its_numbers_with_a_notice(name, encoding, caplog):
    text = text_of(table([name]).encode(encoding), "a.csv")
    assert text.startswith("name,lat,lon\n") and text.endswith(",1.5,0\n")
    assert "a.csv is not UTF-8" in caplog.text


def test_a_binary_file_is_not_text():
    with pytest.raises(InputError, match="is not a text file"):
        text_of(b"\x89HDF\r\n\x1a\n" + bytes(100), "a")
