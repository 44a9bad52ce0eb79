"""The work that a job may be asked for beyond `max_revisit` and `status`, as bits."""

WANT_FIRST_COVERAGE = 1
WANT_AVERAGES = 2
WANT_QUANTILES = 4
WANT_ACCESS_RATE = 8
WANT_ON_TIME = 16
WANT_ALWAYS_ON_TIME = 32
WANT_MOST_LATE = 64
WANT_DEADLINE = WANT_ON_TIME | WANT_ALWAYS_ON_TIME | WANT_MOST_LATE
# solving/ sees to these four, with further jobs.
WANT_LONGEST_DELIVERY = 128
WANT_SAMPLED_DELIVERY = 256  # the longest, at a region's samples, where no search can find it
WANT_MEAN_DELIVERY = 512
WANT_CONTACTS = 1024
WANT_STATIONS = WANT_LONGEST_DELIVERY | WANT_SAMPLED_DELIVERY | WANT_MEAN_DELIVERY | WANT_CONTACTS
# Only the grid finds these two, so solving/ runs it for any design that has not had it.
WANT_PERCENTILE_WAIT = 2048
WANT_WORST_ON_TIME = 4096
WANT_WORST_SAMPLE = WANT_PERCENTILE_WAIT | WANT_WORST_ON_TIME
WANT_UNDER_CLOUDS = WANT_ON_TIME | WANT_WORST_ON_TIME  # the results that clouds change
