template:
  bootstrap: 5

reference:
  - title: Start here
    contents: [ipp-package, read_events, ipp_auto, predict.ipp_fit, ipp_report]
  - title: Work with events
    contents: [as_events, events-table, ends_with(".ipp_events"), find_periods, lyon_school]
  - title: Fit with your own settings
    contents: [ipp, starts_with("intensity_"), starts_with("select_"), autoplot.ipp_selection]
  - title: Check and reuse a fit
    contents:
      - summary.ipp_fit
      - autoplot.ipp_fit
      - residuals.ipp_fit
      - fit-methods
      - update.ipp_fit
      - simulate.ipp_fit
      - append_events
  - title: View trajectories
    contents:
      - varimax_factors
      - ipp_trajectories
      - autoplot.ipp_trajectories
      - animate_trajectories
      - subset.ipp_trajectories
      - unit_norm
      - dynamic_pca
      - dynamic_tsne
      - spherical_coordinates
  - title: Find what happened
    contents: [change_points, episodes, compare_periods, movers, handovers, rhythms, time_similarity]
  - title: Study groups and nodes
    contents:
      - anova.ipp_fit
      - classify_nodes
      - mixing_matrix
      - cluster_trajectories
      - group_dynamics
      - branch_points
      - autolayer.ipp_branch_points
      - velocity
      - match_nodes
  - title: Forecast
    contents: [ipp_forecast, ends_with(".ipp_forecast"), surprise]
  - title: Simulate
    contents: [starts_with("sim_"), true_trajectories]
  - title: Compare with other methods
    contents: [compare_methods, coherence, starts_with("embed_"), predict.ipp_embedding]
  - title: Scale up
    contents: [distribute_events, ipp_limits]

articles:
  - title: Analyse a log
    navbar: ~
    contents: [ipp, logs, settings, school, findings, inference, forecast]
  - title: The method
    navbar: The method
    contents: [method, comparison]
  - title: Scale
    navbar: Scale
    contents: [performance, large-networks]
