tables:
  placement_cities:
    caption: >-
      Daily PM2.5 at all cities, rebuilt from a few, on contiguous folds of one year. Each row pairs a
      way to choose sites with a way to rebuild. Rivals have the setting that is best on the held-out
      days; `auto` never sees those. `low` and `high` bound the difference at 95%, and
      `expected_rmse` is what the plans foretold.
    data: [caqra_cities]
  placement_shares:
    caption: >-
      The share of `auto`'s gain over QR pivoting that comes from its sites, when these are changed
      before and after the reconstruction, and the mean of the two.
    data: [caqra_cities]
  placement_grid:
    caption: >-
      The same comparison for hourly temperature (K) on every second row and column of a grid.
    data: [era5_uk]
  placement_constraints:
    caption: >-
      One constraint at a time: half of the sensors kept at random sites, the eastern half forbidden,
      400 km spacing, a budget under invented costs, and noise of 10 µg/m³. `held` says whether every
      fold's network met it.
    data: [caqra_cities]
  placement_losses:
    caption: >-
      A network of random sites loses half of its sensors: those that the plan finds least useful, a
      random half, or the others.
    data: [caqra_cities]
figures:
  placement_error:
    draw: placement.figures.error_curves
    caption: >-
      Held-out error against the number of sensors, for (a) city PM2.5 and (b) gridded temperature.
      The dashed line rebuilds from QR's sites as `auto` does, so the step down to it is owed to the
      reconstruction and the step below it to the sites.
    data: [caqra_cities, era5_uk]
  placement_plan:
    draw: placement.figures.example_plan
    caption: >-
      (a) A plan made from the whole year, and the error that it expects at each city. (b) The
      error that each fold's plan expected at a city against that found on its held-out days, both
      pooled over the folds.
    data: [caqra_cities]
