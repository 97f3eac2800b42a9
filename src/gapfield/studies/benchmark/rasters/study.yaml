tables:
  raster_photo:
    caption: >-
      Errors in grey levels in the photograph's 20 holes, every method at its defaults. `behind_auto`
      is a method's RMSE less that of `auto`; bounds are 95% intervals from resampling holes.
      Coverage is that of `auto`'s own intervals, in all, within 3 cells of an observed one, and deeper.
    data: [campus_photo]
    <<: &fitted
      timings: [cpu_seconds]
      tolerance: 0.05  # the field's fit stops after a fixed number of steps, so rounding moves it
      scales: {behind: rmse}
      keys: [method]
  raster_heaton:
    caption: >-
      Errors in °C at the test cells of the land temperature competition. Bounds come from resampling
      blocks of 30 x 30 cells. A cell that a method leaves `unfilled` is scored as the observed mean.
    data: [heaton_lst]
    <<: *fitted
  raster_alboran:
    caption: >-
      Errors in °C on the three clearest of ten days of sea temperature, under the clouds of the next
      three. The PCA methods, IDW, GDAL and biharmonic inpainting see one image at a time.
    data: [alboran_sst]
    <<: *fitted
  paper_raster_landsat:
    scale: paper
    caption: >-
      RMSE in stored units, averaged over the cases of the STFIT paper: each of 15 real gap patterns on
      each of 20 clear Landsat scenes. Bounds come from resampling scenes. STFIT's figure is from its
      authors' stored outputs. The twin has fewer cases, and no such figure.
    data: [landsat]
    <<: *fitted
  paper_raster_landsat_cases:
    scale: paper
    caption: The same case by case. Scenes and masks are counted from 1, starting in 2000.
    data: [landsat]
    tolerance: 0.2  # a correction that is barely worthwhile may be taken or left
    unstable_columns: [coverage]
    keys: [method, scene, mask]
figures:
  raster_scores:
    draw: rasters.figures.scores
    caption: >-
      RMSE of every raster method on the same hidden cells, with 95% block-bootstrap intervals. The
      intervals overlap more than the methods do, because a hard block is hard for all; the tables
      give paired differences.
    data: [campus_photo, heaton_lst, alboran_sst]
  raster_fills:
    draw: rasters.figures.fills
    caption: >-
      `auto` on land temperature (left) and on the clearest day of sea temperature (right): the image
      as given, the fill, its error where the truth is known, and half the width of its interval.
      Grey has no value.
    data: [heaton_lst, alboran_sst]
