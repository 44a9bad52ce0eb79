"""The grid method: accesses and gaps at each of a set of longitudes, for any design.

See "The grid method" in kernels/README.md. A *site* is one longitude on the circle of latitude. A
*run* is the neighbouring sites that one patch of one pass covers.

Read from the top down:

- `solve` and `details` are the workers. They build a design's scenario, and hand its `sites` to the
  `workspace` one block at a time. `site_results` pools the blocks into cells. `rows` names the
  working arrays that all the folders share.
- passes/ groups the satellites into `pass_series`, and fits their templates with `patches`.
- accesses/ builds the `scenario` from those. Its `timeline` takes a block's runs in order of time:
  `scheduling` finds the runs, and `runs` computes their access times.
- gaps/ has the `gap_counter`, which adds the gaps between accesses to each site's totals.
- serving/ takes over with losses, stations or clouds, and its `ranking` adds the waits instead.
  `service` holds the contacts, and `offers` says which requests each access serves, and when.
  `first_look` shares out the requests, if they go to the first satellite that sees their place.
  `weather` says which looks the clouds hide, and when a day of them starts.
- Both of those can fill a `wait_list`, from which `percentile_waits` finds each site's percentile.
- search/ has a third worker, `tile_search`, which chooses its own sites in a band or a region.
- `peaks` is a fourth, which finds when each listed access is highest in its site's sky.
"""
