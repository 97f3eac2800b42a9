figures: [aws_repair/error_strata.png, aws_repair/fair_baselines.png, aws_repair/fig01.png, aws_repair/fig02.png,
  aws_repair/fig03.png, aws_repair/fig04.png, aws_repair/fig05.png, aws_repair/fig06.png, aws_repair/fig07.png,
  aws_repair/fig08.png, aws_repair/fig09.png, aws_repair/fig10.png, aws_repair/fig11.png, aws_repair/mode_sweep.png,
  aws_repair/quality_control.png, benchmark/aqi36_published.png, benchmark/placement_error.png, benchmark/placement_plan.png,
  benchmark/raster_fills.png, benchmark/raster_scores.png, benchmark/station_ranking.png, eofi/fair_selection.png,
  eofi/fig01.png, eofi/fig02.png, eofi/fig03.png, eofi/fig04.png, eofi/fig05.png, eofi/fig06.png, eofi/fig07.png,
  eofi/fig08.png, pca_raster/designed_textures.png, pca_raster/fig01.png, pca_raster/fig02.png, pca_raster/hole_by_hole.png,
  pca_raster/photo_errors.png, pca_raster/sst_errors.png, placement/coarse_fig01.png, placement/coarse_fig02.png,
  placement/coarse_fig03.png, placement/coarse_fig05.png, placement/era5_fig01.png, placement/era5_fig02.png,
  placement/fig01.png, placement/fig02.png, placement/fig03.png, placement/fig04.png, placement/fig05.png,
  placement/paper_fig01.png, placement/paper_fig02.png, placement/paper_fig03.png, placement/paper_fig04.png,
  placement/paper_fig05.png, placement/robustness.png, st2smr/fig08.png, st2smr/fig09.png, st2smr/fig10.png,
  st2smr/fig11.png, st2smr/fig12.png, st2smr/fig13.png, st2smr/fig14.png, st2smr/protocols.png, st2smr/readings.png]
flags:
  check: [--background, --background-variable, --date-format, --date-order, --decimal, --duplicates, --encoding,
    --header-row, --layout, --mask, --max, --max-jump, --max-residual, --max-stuck, --min, --missing,
    --output, --separator, --sheet, --station-column, --stations, --step, --time-column, --value-column,
    --variable, --variable-column, --where, -o]
  fill: [--coverage, --date-format, --date-order, --decimal, --duplicates, --encoding, --header-row, --layout,
    --mask, --max, --max-gap, --method, --min, --missing, --output, --plot, --repair, --seed, --separator,
    --set, --sheet, --station-column, --stations, --step, --suspects, --time-column, --value-column, --variable,
    --variable-column, --where, --wide, -o]
  gapfield: [--version]
  inspect: [--date-format, --date-order, --decimal, --duplicates, --encoding, --header-row, --layout,
    --mask, --missing, --separator, --sheet, --station-column, --stations, --step, --time-column, --value-column,
    --variable, --variable-column, --where]
  methods: []
  place: [--allow, --budget, --cost, --date-format, --date-order, --decimal, --duplicates, --encoding,
    --folds, --forbid, --header-row, --keep, --layout, --mask, --method, --missing, --modes, --noise,
    --output, --seed, --sensors, --separator, --sheet, --spacing, --station-column, --stations, --step,
    --time-column, --value-column, --variable, --variable-column, --weights, --where, -n, -o]
  reconstruct: [--date-format, --date-order, --decimal, --duplicates, --encoding, --header-row, --layout,
    --mask, --missing, --output, --separator, --sheet, --station-column, --stations, --step, --time-column,
    --value-column, --variable, --variable-column, --where, --wide, -o]
  score: [--date-format, --date-order, --decimal, --duplicates, --encoding, --header-row, --html, --layout,
    --mask, --method, --methods, --missing, --output, --seed, --separator, --sheet, --station-column,
    --stations, --step, --time-column, --value-column, --variable, --variable-column, --where, -o]
methods: [stations.auto, stations.var, stations.linear, stations.spline, stations.regression, stations.dineof,
  stations.iterative_eof, stations.idw, stations.eofi, stations.thin_plate, stations.surface_spline, stations.cressman,
  stations.idw_ses, stations.st_kriging, stations.p_bshade, stations.st_hc, stations.st2smr, rasters.auto,
  rasters.gaussian_patch, rasters.gmrf, rasters.modes_gmrf, rasters.dineof, rasters.pca, rasters.pca_patch,
  rasters.pca_rotated, rasters.idw, placement.auto, placement.qr, placement.deim, placement.mcn, placement.extrema,
  placement.random]
python:
  gapfield.InputError: null
  gapfield.Plan: [_sites, _request, _solution]
  gapfield.Plan.chosen: null
  gapfield.Plan.least_useful: [self]
  gapfield.Plan.load: [path]
  gapfield.Plan.method: null
  gapfield.Plan.notes: null
  gapfield.Plan.reconstruct: [self, readings]
  gapfield.Plan.save: [self, path]
  gapfield.Plan.sensors: null
  gapfield.Plan.table: [self]
  gapfield.Plan.uncertainty: [self, down=]
  gapfield.Plan.validate: [self, history, folds=, counts=]
  gapfield.api.checking.check: [data, background=, '*', limits=, persistence=, step=, residual=]
  gapfield.api.describing.describe_gaps: [data]
  gapfield.api.exclusions.land: [data]
  gapfield.api.exclusions.masked: [data, mask]
  gapfield.api.exclusions.too_large: [record, max_gap]
  gapfield.api.exclusions.warn_if_far: [record]
  gapfield.api.filling.fill: [data, method=, coverage=, seed=, '*', max_gap=, limits=, mask=, '**']
  gapfield.api.filling.refuse_irregular: [array]
  gapfield.api.holdout.gap_sizes: [record]
  gapfield.api.holdout.hidden_cells: [record, seed]
  gapfield.api.inputs.as_labelled: [data]
  gapfield.api.inputs.is_station_data: [data]
  gapfield.api.intervals.half_widths: [record, fill, coverage, seed]
  gapfield.api.placing.place: [history, n=, method=, '*', keep=, forbid=, mask=, spacing=, cost=, budget=,
    weights=, noise=, modes=, seed=]
  gapfield.api.plan.Plan: [_sites, _request, _solution]
  gapfield.api.plan.Plan.chosen: null
  gapfield.api.plan.Plan.least_useful: [self]
  gapfield.api.plan.Plan.load: [path]
  gapfield.api.plan.Plan.method: null
  gapfield.api.plan.Plan.notes: null
  gapfield.api.plan.Plan.reconstruct: [self, readings]
  gapfield.api.plan.Plan.save: [self, path]
  gapfield.api.plan.Plan.sensors: null
  gapfield.api.plan.Plan.table: [self]
  gapfield.api.plan.Plan.uncertainty: [self, down=]
  gapfield.api.plan.Plan.validate: [self, history, folds=, counts=]
  gapfield.api.planning.outputs.check_table_or: [other, path, sources]
  gapfield.api.planning.outputs.write_fields: [sites, values, time, read, path, method, wide]
  gapfield.api.planning.outputs.write_sensors: [table, path]
  gapfield.api.planning.readings.in_order: [readings, sites, sensors]
  gapfield.api.planning.request.Request: [method, constraints, weights, noise, modes, seed]
  gapfield.api.planning.request.Request.solve: [self, values, sites]
  gapfield.api.planning.request.Solution: [sensors, model, chosen]
  gapfield.api.planning.site_files.chosen_sites: [items, sites, flag]
  gapfield.api.planning.site_files.site_numbers: [item, sites, flag]
  gapfield.api.planning.sites.Sites: [layout, time, container]
  gapfield.api.planning.sites.Sites.aligned: [self, array, what]
  gapfield.api.planning.sites.Sites.coordinate: [self, name]
  gapfield.api.planning.sites.Sites.has_data: null
  gapfield.api.planning.sites.Sites.lon_lat: null
  gapfield.api.planning.sites.Sites.names: null
  gapfield.api.planning.sites.Sites.of: [history]
  gapfield.api.planning.sites.Sites.plane: null
  gapfield.api.planning.sites.Sites.points: null
  gapfield.api.planning.sites.Sites.positions: [self, chosen, what]
  gapfield.api.planning.sites.Sites.values: [self, given, what, absent=]
  gapfield.api.planning.sites.Sites.wrap: [self, fields, time=]
  gapfield.api.planning.sites.as_snapshots: [data, what]
  gapfield.api.planning.storage.read: [path]
  gapfield.api.planning.storage.write: [path, sites, request, solution]
  gapfield.api.planning.validation.error_curve: [request, sites, values, folds, counts]
  gapfield.api.planning.validation.usual_counts: [n]
  gapfield.api.reading.read: [path, variable=, stations=, '**']
  gapfield.api.records.as_grid: [data]
  gapfield.api.records.as_stations: [data]
  gapfield.api.records.hours_of: [time]
  gapfield.api.running.as_record: [data]
  gapfield.api.running.by_name: [data]
  gapfield.api.running.full_settings: [method, given, seed]
  gapfield.api.running.kind_of: [data]
  gapfield.api.running.run: [method, record, settings]
  gapfield.api.running.settings_of: [method]
  gapfield.api.running.unmet_need: [method, record]
  gapfield.api.scoring.score: [data, methods=, seed=, '*', mask=]
  gapfield.check: [data, background=, '*', limits=, persistence=, step=, residual=]
  gapfield.core.bootstrap.block_interval: [errors, blocks, metric=, '*', minus=, level=, draws=, seed=]
  gapfield.core.distances.pairwise_km: [lon, lat]
  gapfield.core.gaps.block_cells: [observed, share, length, rng]
  gapfield.core.gaps.hide: [values, hidden]
  gapfield.core.gaps.scattered_cells: [observed, share, rng]
  gapfield.core.metrics.mae: [truth, estimate]
  gapfield.core.metrics.rmse: [truth, estimate]
  gapfield.core.pod.pod_modes: [snapshots, count]
  gapfield.datasets.loading.load: [name, data=, seed=]
  gapfield.datasets.twins.pm25_field.pm25_field: [rows, columns, steps, seed=]
  gapfield.fill: [data, method=, coverage=, seed=, '*', max_gap=, limits=, mask=, '**']
  gapfield.io.options.ReadOptions: [encoding=, separator=, decimal=, header_row=, sheet=, layout=, time_column=,
    date_order=, date_format=, station_column=, variable_column=, value_column=, where=, missing=, duplicates=,
    step=, mask=]
  gapfield.io.options.ReadOptions.conditions: null
  gapfield.io.options.ReadOptions.of: ['**']
  gapfield.methods.contract.Estimate: [value, quantile=, chosen=]
  gapfield.methods.contract.Grid: [values, wanted, hours]
  gapfield.methods.contract.Grid.hiding: [self, hidden]
  gapfield.methods.contract.Grid.observed: null
  gapfield.methods.contract.Grid.of: [values, mask=, hours=]
  gapfield.methods.contract.Stations: [values, hours, lon, lat, height]
  gapfield.methods.contract.Stations.hiding: [self, hidden]
  gapfield.methods.contract.Stations.located: null
  gapfield.methods.contract.Stations.observed: null
  gapfield.methods.contract.Stations.of: [values, hours=, lon=, lat=, height=]
  gapfield.methods.contract.Stations.select: [self, stations]
  gapfield.methods.contract.Stations.wanted: null
  gapfield.methods.placement.auto.choose: [history, constraints, weights, noise, points=, '*', modes=,
    seed=]
  gapfield.methods.placement.deim.choose: [modes, n]
  gapfield.methods.placement.extrema.choose: [modes, n, '*', neighbours=, strongest_first=, seed=]
  gapfield.methods.placement.extrema.draw: [entries, n, seed]
  gapfield.methods.placement.extrema.find_extrema: [modes, neighbours=]
  gapfield.methods.placement.extrema.grid_neighbours: [cells]
  gapfield.methods.placement.extrema.nearest_neighbours: [lon, lat, count=]
  gapfield.methods.placement.gappy.coefficients: [theta, readings, ridge=]
  gapfield.methods.placement.gappy.reconstruct: [modes, sensors, readings, ridge=]
  gapfield.methods.placement.mcn.best_additions: [modes, sensors, n]
  gapfield.methods.placement.mcn.choose: [modes, n, '*', keep_base=, seed=]
  gapfield.methods.placement.mcn.choose_greedily: [modes, n]
  gapfield.methods.placement.qr.choose: [modes, n]
  gapfield.methods.placement.qr.choose_literally: [modes, n]
  gapfield.methods.placement.random.choose: [modes, n, '*', seed=]
  gapfield.methods.rasters.auto.Trial: [truth, data, scored, value]
  gapfield.methods.rasters.auto.blend: [trials, rivals, cells]
  gapfield.methods.rasters.auto.correct_by_modes: [data, value, trials, rng]
  gapfield.methods.rasters.auto.correct_by_patches: [data, value, trials, rng]
  gapfield.methods.rasters.auto.fill: [data, '*', seed=]
  gapfield.methods.rasters.auto.learn_spread: [trials, field]
  gapfield.methods.rasters.auto.natural_limits: [seen]
  gapfield.methods.rasters.dineof.fill: [grid, '*', max_modes=, smoothing=, passes=, seed=]
  gapfield.methods.rasters.gaussian_patch.Piece: [date, rows, columns, cells]
  gapfield.methods.rasters.gaussian_patch.Piece.cost: null
  gapfield.methods.rasters.gaussian_patch.estimate_piece: [image, observed, piece, trust]
  gapfield.methods.rasters.gaussian_patch.fill: [data, '*', passes=, seed=]
  gapfield.methods.rasters.gaussian_patch.nearby_patches: [image, observed, window, reach, nearest]
  gapfield.methods.rasters.gaussian_patch.quarters: [box, window]
  gapfield.methods.rasters.gaussian_patch.redraw: [first, observed, pieces, passes=]
  gapfield.methods.rasters.gaussian_patch.regress: [rings, holes, ring, scores, doubt]
  gapfield.methods.rasters.gaussian_patch.small_holes: [data]
  gapfield.methods.rasters.gmrf.Field: [covariance, unit, step]
  gapfield.methods.rasters.gmrf.Field.fit: [data, rng]
  gapfield.methods.rasters.gmrf.Field.mean: [self, data, tile=]
  gapfield.methods.rasters.gmrf.Field.summary: [self]
  gapfield.methods.rasters.gmrf.fill: [data, '*', tile=, seed=]
  gapfield.methods.rasters.gmrf.fit_plane: [data]
  gapfield.methods.rasters.idw.fill: [data, '*', power=, reach=]
  gapfield.methods.rasters.modes_gmrf.fill: [data, '*', modes=, seed=]
  gapfield.methods.rasters.modes_gmrf.from_other_dates: [stack, observed, modes, rng]
  gapfield.methods.rasters.modes_gmrf.leading_series: [table, rank, rng]
  gapfield.methods.rasters.modes_gmrf.refine: [data, first, rng, modes=]
  gapfield.methods.rasters.pca.Reconstruction: [value, modes]
  gapfield.methods.rasters.pca.fill: [data, '*', threshold=, centring=, covariance=, transpose=]
  gapfield.methods.rasters.pca.reconstruct: [matrix, recipe, skip=]
  gapfield.methods.rasters.pca_order.TURNS: null
  gapfield.methods.rasters.pca_order.across_picture: [wanted, turns]
  gapfield.methods.rasters.pca_order.inward: [known, wanted, frames, size]
  gapfield.methods.rasters.pca_patch.fill: [data, '*', size=, threshold=, centring=, covariance=, transpose=,
    order=, centred=, workers=]
  gapfield.methods.rasters.pca_rotated.fill: [data, '*', size=, threshold=, centring=, covariance=, workers=]
  gapfield.methods.rasters.pca_rotated.texture_angles: [image, wanted, reach]
  gapfield.methods.rasters.pca_steps.Recipe: [threshold=, centring=, covariance=]
  gapfield.methods.stations.auto.fill: [record, '*', effort=, seed=]
  gapfield.methods.stations.auto.taught_by: [record, rows, effort, seed]
  gapfield.methods.stations.cressman.fill: [record, '*', radius=]
  gapfield.methods.stations.cressman.from_neighbours: [record, field, radius=]
  gapfield.methods.stations.dineof.fill: [record, '*', max_modes=, smoothing=, passes=, tolerance=, in_runs=,
    seed=]
  gapfield.methods.stations.eofi.Modes: [loadings, coefficients, cumulative_share]
  gapfield.methods.stations.eofi.Modes.estimates: null
  gapfield.methods.stations.eofi.best_column: [estimates, target]
  gapfield.methods.stations.eofi.decompose: [complete, weights]
  gapfield.methods.stations.eofi.fill: [record, '*', neighbours=, power=]
  gapfield.methods.stations.eofi.nearest: [record, target, count]
  gapfield.methods.stations.eofi.prefill: [neighbours, hours]
  gapfield.methods.stations.idw.fill: [record, '*', power=]
  gapfield.methods.stations.idw.weights: [distances, power]
  gapfield.methods.stations.idw_ses.coarse: [record, power=, smoothing=, reach=]
  gapfield.methods.stations.idw_ses.fill: [record, '*', power=, smoothing=, reach=]
  gapfield.methods.stations.idw_ses.record_step: [record]
  gapfield.methods.stations.idw_ses.smooth: [record, smoothing, reach]
  gapfield.methods.stations.iterative_eof.Withheld: [estimates, iterations]
  gapfield.methods.stations.iterative_eof.fill: [record, '*', modes=, start=, tolerance=]
  gapfield.methods.stations.iterative_eof.grams_without: [day, targets, neighbours=]
  gapfield.methods.stations.iterative_eof.leave_out: [record, '*', modes=, sound=, runs=, start=, neighbours=]
  gapfield.methods.stations.iterative_eof.windows: [hours]
  gapfield.methods.stations.linear.fill: [record]
  gapfield.methods.stations.linear.interpolate: [values, hours]
  gapfield.methods.stations.p_bshade.fill: [record, '*', neighbours=, window=, ridge=]
  gapfield.methods.stations.regression.fill: [record, '*', neighbours=]
  gapfield.methods.stations.regression.regress: [complete, target]
  gapfield.methods.stations.spline.fill: [record]
  gapfield.methods.stations.st2smr.fill: [record, '*', power=, smoothing=, reach=, min_half_width=, spatial_neighbours=,
    temporal_neighbours=, ridge=, hidden_units=, learning_rate=, seed=]
  gapfield.methods.stations.st2smr.practice_cells: [record, rng]
  gapfield.methods.stations.st_hc.blend: [space, time]
  gapfield.methods.stations.st_hc.fill: [record, '*', neighbours=, window=, ridge=]
  gapfield.methods.stations.st_kriging.fill: [record, '*', neighbours=, window=]
  gapfield.methods.stations.st_kriging.krige: [record, cells, model, window=, neighbours=]
  gapfield.methods.stations.surface_spline.fill: [record, '*', neighbours=, radius_km=]
  gapfield.methods.stations.surface_spline.weights: [offsets, radius_km]
  gapfield.methods.stations.thin_plate.fill: [record, '*', neighbours=]
  gapfield.methods.stations.thin_plate.weights: [offsets]
  gapfield.methods.stations.two_step.fine.Fine: [value, correlation]
  gapfield.methods.stations.two_step.fine.caps: [series]
  gapfield.methods.stations.two_step.fine.spatial: [values, cells, window, neighbours=, ridge=]
  gapfield.methods.stations.two_step.fine.temporal: [values, cells, window, neighbours=, ridge=]
  gapfield.methods.stations.two_step.fusion.Network: [hidden, output, centre, scale]
  gapfield.methods.stations.two_step.fusion.train: [inputs, labels, units=, rate=, seed=]
  gapfield.methods.stations.two_step.windows.Window: [start, stop]
  gapfield.methods.stations.two_step.windows.dynamic: [values, min_half_width=, as_printed=]
  gapfield.methods.stations.two_step.windows.fixed: [steps, half_width]
  gapfield.methods.stations.var.fill: [record, '*', seed=]
  gapfield.place: [history, n=, method=, '*', keep=, forbid=, mask=, spacing=, cost=, budget=, weights=,
    noise=, modes=, seed=]
  gapfield.plots.style.DIVERGING: null
  gapfield.plots.style.MUTED: null
  gapfield.plots.style.OBSERVED: null
  gapfield.plots.style.PALETTE: null
  gapfield.plots.style.PM25: null
  gapfield.plots.style.WIDTH: null
  gapfield.plots.style.colour: [method]
  gapfield.plots.style.label: [method]
  gapfield.plots.style.letter_panels: [axes, titles]
  gapfield.plots.style.use_style: []
  gapfield.read: [path, variable=, stations=, '**']
  gapfield.score: [data, methods=, seed=, '*', mask=]
rules: [all, aws_repair, aws_repair_claims, aws_repair_examples, aws_repair_figures, aws_repair_gaps,
  aws_repair_leave_one_out, aws_repair_paper_size, aws_repair_quality, aws_repair_readings, aws_repair_screen,
  aws_repair_sweep, benchmark, benchmark_figures, benchmark_placement_cities, benchmark_placement_constraints,
  benchmark_placement_grid, benchmark_raster_alboran, benchmark_raster_heaton, benchmark_raster_photo,
  benchmark_station_fills, benchmark_station_tables, datasets, eofi, eofi_alboran, eofi_claims, eofi_dineof,
  eofi_figures, eofi_main, eofi_periods, eofi_selection, pca_raster, pca_raster_choices, pca_raster_claims,
  pca_raster_designed, pca_raster_example, pca_raster_figures, pca_raster_hidden, pca_raster_orders, pca_raster_photograph,
  pca_raster_reproduction, pca_raster_textures, placement, placement_cities, placement_claims, placement_coarse_caqra,
  placement_coarse_lghap, placement_era5, placement_figures, placement_paper_caqra, placement_paper_caqra_grid,
  placement_paper_figures, placement_paper_lghap, placement_paper_lghap_grid, placement_paper_tables,
  placement_spectrum, placement_tables, publish, real_dataset, reports, st2smr, st2smr_claims, st2smr_comparisons,
  st2smr_figures, st2smr_pollutants, st2smr_readings, st2smr_record, st2smr_sweeps, st2smr_tables, synthetic_dataset,
  verify]
settings: [data, scale, seed, studies, eofi.station_1, eofi.radius_km, eofi.folds, placement.folds, placement.noise,
  placement.caqra_file, placement.lghap_file, placement.coarse.modes, placement.coarse.sweep_modes, placement.coarse.sweep_sensors,
  placement.coarse.draws, placement.coarse.sweep_draws, placement.coarse.sweep_folds, placement.coarse.mcn_draws,
  placement.coarse.splits, placement.coarse.caqra_shape, placement.coarse.lghap_shape, placement.paper.modes,
  placement.paper.sweep_modes, placement.paper.sweep_sensors, placement.paper.draws, placement.paper.sweep_draws,
  placement.paper.sweep_folds, placement.paper.mcn_draws, placement.paper.splits, placement.paper.caqra_shape,
  placement.paper.lghap_shape, st2smr.design.hours, st2smr.design.test_share, st2smr.design.block_hours,
  st2smr.neighbour_counts, st2smr.reaches, st2smr.repeats, aws_repair.modes, aws_repair.radius, aws_repair.thinning,
  aws_repair.sweep_stations, aws_repair.gap_hours, aws_repair.fault_values, aws_repair.paper_stations,
  pca_raster.thresholds, pca_raster.sst_draws, pca_raster.campus_holes, pca_raster.open_holes, pca_raster.sweep_holes,
  pca_raster.patch_sizes, pca_raster.stripe_angles, pca_raster.designed_holes, benchmark.station_limits.beijing_aqi36,
  benchmark.station_limits.tianjin, benchmark.station_limits.beijing_pollutants, benchmark.station_limits.amedas,
  benchmark.raster_coverage, benchmark.raster_stride, benchmark.placement_year, benchmark.placement_folds,
  benchmark.placement_counts, benchmark.placement_example_count, benchmark.placement_planned_folds, benchmark.placement_planned_count,
  benchmark.placement_grid_folds, benchmark.placement_grid_counts]
tables:
  aws_repair/error_patterns.csv: [method, r_with_nearest_error, r_with_temperature, r_with_rise, rmse_at_extremes,
    rmse_elsewhere, data]
  aws_repair/error_shapes.csv: [method, bias, share_within_half, share_over_1, share_over_2, p50, p90,
    p99, largest, kurtosis, no_estimate, published_kurtosis, data]
  aws_repair/error_strata.csv: [factor, quarter, median, method, rmse, data]
  aws_repair/example_by_mode.csv: [modes, iterations, error, data]
  aws_repair/fault_recall.csv: [fault, size_c, values, recall, data, background]
  aws_repair/flagged_repairs.csv: [hour, station, reason, observed, iterative_eof, cressman, data]
  aws_repair/gap_lengths.csv: [gap_hours, method, cells, rmse, rmse_low, rmse_high, minus_eof, minus_eof_low,
    minus_eof_high, data]
  aws_repair/mode_sweep.csv: [modes, rmse, rmse_low, rmse_high, rmse_choosing, chosen, linear_rmse, median_error,
    share_within_tenth, median_iterations, share_at_cap, data]
  aws_repair/paper_size.csv: [method, cells, rmse, rmse_low, rmse_high, minus_eof, minus_eof_low, minus_eof_high,
    hours, stations, data]
  aws_repair/planted_faults.csv: [checks, faulty_values, false_alarm_percent, precision, precision_low,
    precision_high, recall, recall_low, recall_high, data, background]
  aws_repair/readings.csv: [reading, cells, rmse, rmse_low, rmse_high, minus_eof, minus_eof_low, minus_eof_high,
    data]
  aws_repair/scores.csv: [hours, method, cells, rmse, rmse_low, rmse_high, minus_eof, minus_eof_low, minus_eof_high,
    published, data]
  aws_repair/screening.csv: [quantity, value, published, data]
  aws_repair/screens.csv: [screen, method, cells, rmse, rmse_low, rmse_high, minus_eof, minus_eof_low,
    minus_eof_high, flagged_percent, data]
  aws_repair/valley_repairs.csv: [position, neighbours_higher_m, truth, planted_reading, iterative_eof,
    cressman, shown, station, data]
  aws_repair/vlinder_flags.csv: [background, reason, values, percent, data]
  benchmark/aqi36_published.csv: [method, mae, mae_low, mae_high, published, crps, hardware, note, data]
  benchmark/placement_cities.csv: [sensors, sites, reconstruction, setting, epsilon, rmse, epsilon_minus_auto,
    low, high, expected_rmse, data]
  benchmark/placement_constraints.csv: [task, method, held, setting, epsilon, rmse, epsilon_minus_auto,
    low, high, data]
  benchmark/placement_grid.csv: [sensors, sites, reconstruction, setting, epsilon, rmse, epsilon_minus_auto,
    low, high, expected_rmse, data]
  benchmark/placement_losses.csv: [lost, epsilon, rmse, epsilon_rise, low, high, data]
  benchmark/placement_shares.csv: [sensors, qr_epsilon, auto_epsilon, sites_share_if_first, sites_share_if_last,
    sites_share, reconstruction_share, data]
  benchmark/raster_alboran.csv: [method, rmse, rmse_low, rmse_high, behind_auto, behind_low, behind_high,
    mae, cells, unfilled, cpu_seconds, coverage, coverage_low, coverage_high, coverage_at_edges, coverage_deep,
    interval_width, data]
  benchmark/raster_heaton.csv: [method, rmse, rmse_low, rmse_high, behind_auto, behind_low, behind_high,
    mae, cells, unfilled, cpu_seconds, coverage, coverage_low, coverage_high, coverage_at_edges, coverage_deep,
    interval_width, data]
  benchmark/raster_photo.csv: [method, rmse, rmse_low, rmse_high, behind_auto, behind_low, behind_high,
    mae, cells, unfilled, cpu_seconds, coverage, coverage_low, coverage_high, coverage_at_edges, coverage_deep,
    interval_width, data]
  benchmark/station_intervals.csv: [task, method, chose, data, gap_hours, cells, mae, coverage, width,
    crps]
  benchmark/station_scores.csv: [task, method, cells, mae, mae_low, mae_high, behind_auto, behind_low,
    behind_high, rmse, answered, cpu_seconds, data]
  benchmark/station_summary.csv: [task, auto_mae, var_mae, best_rival, rival_mae, gain, lead_low, lead_high,
    rmse_over_linear, data]
  claims.csv: [study, claim, statement, published, replicated, data, verdict, evidence]
  eofi/dineof_alboran.csv: [modes, validation_rmse, kept, fortran_rmse, data, notice]
  eofi/dineof_network.csv: [target, hidden, method, rmse, iterations, minus_eofi, minus_eofi_low, minus_eofi_high,
    data, notice]
  eofi/every_station.csv: [station, idw_as_written, idw_held_out, eofi_as_written, eofi_held_out, regression_as_written,
    regression_held_out, data, notice]
  eofi/metrics.csv: [target, power, method, modes, mae, rmse, corr, bias, nse, ia, data, notice]
  eofi/period_modes.csv: [target, months, first_month, mode, loading, share, rmse, data, notice]
  eofi/selection.csv: [target, method, protocol, rmse, rmse_low, rmse_high, minus_idw, minus_idw_low,
    minus_idw_high, leak, leak_low, leak_high, data, notice]
  eofi/station_1_column.csv: [month, column_6003, column_6028, published, data, notice]
  eofi/table1.csv: [method, parameter, value, data, notice]
  eofi/table2.csv: [target, quantity, power, index, value, published, data, notice]
  eofi/table3.csv: [target, power, neighbours, modes, rmse, published, rmse_whole_year, rmse_whole_year_6028,
    data, notice]
  eofi/table4.csv: [target, months, first_month, idw, eofi, thin_plate, surface_spline, best, eofi_modes,
    published_idw, published_eofi, published_thin_plate, published_surface_spline, data, notice]
  eofi/variants.csv: [target, variant, modes, rmse, data, notice]
  pca_raster/correlation.csv: [smoothing, method, rmse, rmse_low, rmse_high, mae, error_left, data]
  pca_raster/photo_distance.csv: [pictures, method, pixels_from_edge, rmse, rmse_low, rmse_high, mae,
    data]
  pca_raster/photo_holes.csv: [hole, row, column, texture, share_from_one_corner, pixels_reproduced, rmse_author,
    rmse_author_rerun, rmse_pca_patch, rmse_pca_patch_author, rmse_pca_rotated, rmse_idw, rmse_gdal, rmse_biharmonic,
    rmse_flat, data]
  pca_raster/photo_methods.csv: [method, rmse, rmse_low, rmse_high, mae, error_left, over_rerun, over_rerun_low,
    over_rerun_high, data]
  pca_raster/photo_order.csv: [method, order, rmse, rmse_low, rmse_high, mae, over_four_corners, over_four_corners_low,
    over_four_corners_high, worst_side_over_best, data]
  pca_raster/photo_order_distance.csv: [method, order, pixels_from_edge, rmse, rmse_low, rmse_high, mae,
    data]
  pca_raster/photo_readings.csv: [centring, transpose, threshold, centred, rmse, rmse_low, rmse_high,
    mae, over_default, over_default_low, over_default_high, data]
  pca_raster/photo_sizes.csv: [method, size, rmse, rmse_low, rmse_high, mae, over_default, over_default_low,
    over_default_high, data]
  pca_raster/photo_textures.csv: [pictures, texture, holes, method, rmse, rmse_low, rmse_high, mae, error_left,
    bias, bias_low, bias_high, over_pca_patch, over_pca_patch_low, over_pca_patch_high, over_idw, over_idw_low,
    over_idw_high, data]
  pca_raster/sst_methods.csv: [method, cells, rmse, rmse_low, rmse_high, mae, bias, bias_low, bias_high,
    over_pca, over_pca_low, over_pca_high, data]
  pca_raster/sst_readings.csv: [centring, transpose, threshold, rmse, rmse_low, rmse_high, mae, data]
  pca_raster/sst_reproduction.csv: [version, first_mode, last_mode, rmse_observed, longitude_variance_lost,
    lowest_fill, highest_fill, from_author_reconstruction, from_author_interpolation, data]
  pca_raster/sst_roughness.csv: [surroundings, roughness, method, rmse, rmse_low, rmse_high, mae, data]
  pca_raster/stripes.csv: [degrees, method, rmse, rmse_low, rmse_high, mae, error_left, data]
  pca_raster/trends.csv: [slope, method, rmse, rmse_low, rmse_high, mae, error_left, data]
  placement/coarse_table1.csv: [field, method, setting, modes, sensors, epsilon, published_epsilon, r2,
    published_r2, rmse, published_rmse, split, rmse_unobserved, epsilon_median, rmse_minus_qr, low, high,
    data]
  placement/layouts.csv: [field, layout, north_ratio, north_west_ratio, pollution_ratio, spread_ratio,
    east_bias, north_west_bias, north_west_worst_excess, data]
  placement/mode_sweep.csv: [field, sensors, modes, deim, extrema, mcn, qr, random, deim_median, extrema_median,
    mcn_median, qr_median, random_median, data]
  placement/networks.csv: [field, split, method, setting, modes, sensors, ridge, epsilon, r2, rmse, rmse_unobserved,
    epsilon_median, rmse_minus_qr, low, high, data]
  placement/noisy_sensors.csv: [field, split, method, setting, modes, sensors, noise, epsilon, r2, rmse,
    rmse_unobserved, epsilon_median, rmse_minus_qr, low, high, data]
  placement/paper_layouts.csv: [field, layout, north_ratio, north_west_ratio, pollution_ratio, spread_ratio,
    east_bias, north_west_bias, north_west_worst_excess, data]
  placement/paper_mode_sweep.csv: [field, sensors, modes, deim, extrema, mcn, qr, random, deim_median,
    extrema_median, mcn_median, qr_median, random_median, data]
  placement/paper_networks.csv: [field, split, method, setting, modes, sensors, ridge, epsilon, r2, rmse,
    rmse_unobserved, epsilon_median, rmse_minus_qr, low, high, data]
  placement/paper_noisy_sensors.csv: [field, split, method, setting, modes, sensors, noise, epsilon, r2,
    rmse, rmse_unobserved, epsilon_median, rmse_minus_qr, low, high, data]
  placement/paper_seasons.csv: [field, method, season, epsilon, r2, rmse, data]
  placement/paper_splits.csv: [field, split, method, setting, modes, sensors, epsilon, r2, rmse, rmse_unobserved,
    epsilon_median, rmse_minus_qr, low, high, data]
  placement/paper_table1.csv: [field, method, setting, modes, sensors, epsilon, published_epsilon, r2,
    published_r2, rmse, published_rmse, split, rmse_unobserved, epsilon_median, rmse_minus_qr, low, high,
    data]
  placement/paper_table2.csv: [field, method, modes, sensors, epsilon, published_epsilon, r2, published_r2,
    rmse, published_rmse, split, rmse_unobserved, epsilon_median, rmse_minus_qr, low, high, data]
  placement/paper_variants.csv: [field, split, method, setting, modes, sensors, log10_det, log10_kappa,
    shared_with_qr, epsilon, r2, rmse, rmse_unobserved, epsilon_median, rmse_minus_qr, low, high, data]
  placement/seasons.csv: [field, method, season, epsilon, r2, rmse, data]
  placement/spectrum.csv: [mode, cities, synthetic_field, data]
  placement/splits.csv: [field, split, method, setting, modes, sensors, epsilon, r2, rmse, rmse_unobserved,
    epsilon_median, rmse_minus_qr, low, high, data]
  placement/table1.csv: [field, method, setting, modes, sensors, epsilon, published_epsilon, r2, published_r2,
    rmse, published_rmse, split, rmse_unobserved, epsilon_median, rmse_minus_qr, low, high, data]
  placement/table2.csv: [field, method, modes, sensors, epsilon, published_epsilon, r2, published_r2,
    rmse, published_rmse, split, rmse_unobserved, epsilon_median, rmse_minus_qr, low, high, data]
  placement/variants.csv: [field, split, method, setting, modes, sensors, log10_det, log10_kappa, shared_with_qr,
    epsilon, r2, rmse, rmse_unobserved, epsilon_median, rmse_minus_qr, low, high, data]
  st2smr/completeness.csv: [wc, gaps, idw_ses_unfilled, st2smr_unfilled, idw_ses_rc, st2smr_rc, data]
  st2smr/gains.csv: [protocol, gaps, method, condition, against, mae, excess, excess_low, excess_high,
    data]
  st2smr/leak.csv: [gaps, condition, method, literal, literal_low, literal_high, clean, clean_low, clean_high,
    leak, leak_low, leak_high, published_mae, data]
  st2smr/pollutants.csv: [protocol, gaps, pollutant, method, mae, mae_low, mae_high, excess, excess_low,
    excess_high, own_mae, mre, rc, rc_gaps, cells, data]
  st2smr/reach.csv: [protocol, gaps, method, wc, mae, mae_low, mae_high, excess, excess_low, excess_high,
    own_mae, rc, cells, data]
  st2smr/readings.csv: [protocol, split, window, change, scored, mae, mae_low, mae_high, mre, mean_truth,
    p_bshade_mae, st_hc_mae, published_mae, covers_published, baselines_off_by, data]
  st2smr/starts.csv: [protocol, gaps, repeat, mae, mae_low, mae_high, excess, excess_low, excess_high,
    mre, data]
  st2smr/table1.csv: [pollutant, stations, hours, missing_share, published_missing_share, complete_case_share,
    published_complete_case_share, missing_cells, published_missing_cells, data]
  st2smr/table2.csv: [name, method, condition, coarse_fill, window, data]
  st2smr/table3.csv: [protocol, gaps, condition, method, mae, mae_low, mae_high, excess, excess_low, excess_high,
    own_mae, mre, rc, rc_gaps, cells, published_mae, published_mre, published_rc, data]
  st2smr/table4.csv: [protocol, gaps, method, coarse, mae, mae_low, mae_high, excess, excess_low, excess_high,
    mre, published_mae, published_mre, data]
  st2smr/table5.csv: [protocol, gaps, ms, nt, mae, mae_low, mae_high, excess, excess_low, excess_high,
    mre, rc, published_mae, published_mre, published_rc, data]
  st2smr/table6.csv: [protocol, gaps, method, extra_pass, mae, mae_low, mae_high, excess, excess_low,
    excess_high, mre, published_mae, published_mre, data]
  st2smr/timing.csv: [method, cells, training_seconds, seconds, data]
  st2smr/windows.csv: [protocol, gaps, window, median_hours, longest_hours, mae, mae_low, mae_high, excess,
    excess_low, excess_high, mre, rc, data]
  tally.csv: [study, holds, partly, fails, untestable]
targets: [all, aws_repair, benchmark, datasets, eofi, pca_raster, placement, publish, st2smr, verify]
