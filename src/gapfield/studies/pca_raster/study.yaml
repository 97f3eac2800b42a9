title: PCA interpolation of rasters
citation: >-
  An unpublished, undated course report (2020 or later), which applies P. Oliveira and L. Gomes
  (2009), Multidimensional Systems and Signal Processing 21(1), 25-43, doi:10.1007/s11045-009-0086-3
finding: >-
  Both of the author's outputs are reproduced to rounding error, and his ranking of the repairs is
  right; but in new holes his script trails a flat fill, and the rotation that he proposed does better.
summary: >-
  The report fills gaps in one sea surface temperature raster from the principal components of its
  own columns, and holes in a photograph from those of 7 x 7 patches. It judges both by eye, so every
  error here is new.
departures:
  - Verdicts are on what the author ran, which is recovered from his public scripts. That is forensic; it shows what he did, and is no evidence that the method works.
  - '"As described" is the report''s text alone: a threshold of 0.80, the printed pairwise covariance, and patches from each hole''s corners. These are the library''s defaults.'
  - Errors on the temperature raster are measured on known cells hidden under its own gap pattern, shifted at random.
  - The match of the report's numbered circles to its holes is model-labelled. Fair tests use new holes, with computed texture classes.
  - Finished estimates in photographs are clipped to 0-255 before scoring, as he clips them before plotting.
  - Figure 2 shows a CC0 photograph, since the report's has no licence.

tables:
  sst_reproduction:
    caption: >-
      The author's calculation (as_run) and what changes it, in °C. The from_author columns are
      the largest differences from his published outputs.
    data: [modis_sst]
    unstable: ["version == 'as_run'"]  # its distance from the author's output is rounding error
  sst_methods:
    caption: >-
      Errors (°C) on cells hidden in real gap shapes, with 95% intervals. "author" marks his settings,
      and as_run his omission of the leading mode as well.
    data: [modis_sst]
  sst_readings:
    caption: Whole-raster PCA on the same cells under each reading. With transpose, a column is one latitude.
    data: [modis_sst]
  sst_roughness:
    caption: The same errors by thirds of the roughness (°C) of the known cells nearby.
    data: [modis_sst]
  photo_reproduction:
    caption: >-
      Forensic. The author's script (as_run), then the same with one detail changed. Of his 2,420
      pixels, those that agree to 1e-9 count as reproduced; from_author is the largest difference.
    data: [campus_photo]
  photo_sides:
    caption: >-
      RMSE (grey levels) in each of his holes when it is filled from one side alone, and the share of
      it that his order fills from that side.
    data: [campus_photo]
    unstable: [rmse_flat < 5]  # in a plain patch, rounding error picks his second mode
  stripe_classes:
    caption: >-
      The stripes pooled into aligned and slanting, as the photographs' textures are.
    data: [SYNTHETIC stripes]
  stripe_sides:
    caption: >-
      His script from each side alone, with the patch's columns along the stripes or across them.
    data: [SYNTHETIC stripes]
  photo_holes:
    caption: >-
      RMSE (grey levels) in each of the report's 20 holes, counted from the top; circle is its own
      number, model-labelled. Our rerun counts as reproducing those of a hole's 121 pixels that agree to 1e-9.
    data: [campus_photo]
    unstable_columns: [rmse_author_by_hole]  # in a plain patch, rounding error picks his second mode
  photo_methods:
    caption: >-
      The report's 20 holes together. error_left is squared error as a share of that of flat, which
      fills a hole with the mean of its margin.
    data: [campus_photo]
  photo_textures:
    caption: New 11 x 11 holes by computed texture class (grey levels, with 95% intervals over holes).
    data: [campus_photo, CC0 photographs in scikit-image]
    tolerance: 0.01  # whole grey levels give equal eigenvalues, and LAPACK builds break ties differently
    scales: {over: rmse, bias: rmse, left: error_left}
    unstable: ["method == 'author_rerun' and texture == 'uniform'"]
  photo_distance:
    caption: The same holes by distance from their edge.
    data: [campus_photo, CC0 photographs in scikit-image]
  photo_order:
    caption: >-
      Filling new holes from their four corners, from one, or from the picture's. worst_side_over_best is the median, over textured holes, of the
      ratio of RMSEs between the worst and best corner to start from.
    data: [campus_photo]
    scales: {over: rmse, centre: rmse}
    unstable_columns: [clipped, rmse_unclipped]  # nearly singular patches
  photo_order_distance:
    caption: The same orders by distance from the hole's edge.
    data: [campus_photo]
  photo_readings:
    caption: The patch method under each reading, on the first of the new holes.
    data: [campus_photo]
  photo_sizes:
    caption: Patch sizes, on the same holes; the default is the unrotated 7 x 7 patch.
    data: [campus_photo]
  stripes:
    caption: Holes in noisy sinusoidal stripes, from horizontal (0 degrees) to vertical. pca_patch_99 has a threshold of 0.99.
    data: [SYNTHETIC stripes]
  trends:
    caption: One random texture on steeper and steeper planes (grey levels a pixel).
    data: [SYNTHETIC random fields]
  correlation:
    caption: Random fields from white noise to smooth, by the width of the smoothing kernel in pixels.
    data: [SYNTHETIC random fields]

figures:
  fig01:
    draw: figures.temperature_maps
    caption: >-
      The raster, its reconstruction and its filled gaps, as the author computed them (top) and with the
      leading mode restored (bottom).
    data: [modis_sst]
  fig02:
    draw: figures.repaired_picture
    caption: A photograph in colour, in grey with 20 holes, and repaired; below, its ten holes of highest contrast.
    data: ["coffee, a CC0 photograph by Rachel Michetti, from scikit-image"]
  sst_errors:
    draw: error_figures.temperature_errors
    caption: Errors on hidden cells by reading, by method, and by the roughness of the surroundings.
    data: [modis_sst]
  hole_by_hole:
    draw: error_figures.hole_by_hole
    caption: >-
      The error in each of the report's holes, by its circle (model-labelled) or else its row and column.
      A mark to the right of the grey bar is worse than a flat fill.
    data: [campus_photo]
  hole_sides:
    draw: error_figures.hole_sides
    caption: >-
      Circles 6 and 11 both lie on horizontal edges. His script repairs such an edge from the two sides
      whose patches have their columns along it.
    data: [campus_photo, SYNTHETIC stripes]
  photo_errors:
    draw: error_figures.picture_errors
    caption: Errors in new holes by texture, distance from the edge, order of filling and patch size, with 95% intervals.
    data: [campus_photo]
  designed_textures:
    draw: error_figures.designed_textures
    caption: Errors against the angle of stripes, the slope of a trend and the smoothness of a random field, with 95% intervals.
    data: [SYNTHETIC stripes and random fields]
  numbers:
    draw: gapfield.harness.agreement.against_published
    caption: Each printed number against ours. All describe the design; the report prints no score.
    data: [modis_sst, campus_photo]
