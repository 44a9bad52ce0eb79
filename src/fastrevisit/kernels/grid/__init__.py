"""The grid method: accesses and gaps at each of a set of longitudes, for any design.

See "The grid method" in kernels/README.md. A *site* is one longitude on the circle of latitude. A
*run* is the neighbouring sites that one patch of one pass covers.

Read from the top down:

- `solve` and `details` are the workers. They build a design's `scenario`, and hand its `sites` to
  the `workspace` one block at a time. `tile_search` is a third, which chooses its own sites.
- `timeline` takes a block's runs in order of time. `scheduling` finds them, `runs` computes their
  access times, and `gap_counter` adds the gaps between accesses to each site's totals.
- With losses, stations or clouds, `ranking` adds the waits instead. `service` holds the contacts,
  and `offers` says which requests each access serves, and when. `weather` says which looks the
  clouds hide, and when a day of them starts.
"""
