template:
  bootstrap: 5

reference:
  - title: Start here
    contents: [ipp-package, ipp_limits]
  - title: 1. Events
    contents: [read_events, as_events, as_gatherings, events-table, ends_with(".ipp_events"),
               find_periods, distribute_events, lyon_school]
  - title: 2. Intensities
    contents: [starts_with("intensity_")]
  - title: 3. The fit
    contents: [ipp_auto, ipp, starts_with("select_"), autoplot.ipp_selection, update.ipp_fit,
               append_events, summary.ipp_fit, autoplot.ipp_fit, residuals.ipp_fit, fit-methods]
  - title: 4. Trajectories
    contents: [predict.ipp_fit, ipp_trajectories, subset.ipp_trajectories, unit_norm, velocity,
               varimax_factors, dynamic_pca, dynamic_tsne, spherical_coordinates]
  - title: 5. Findings about changes
    contents: [change_points, compare_periods, movers, episodes, handovers, match_nodes, rhythms,
               time_similarity, ipp_units]
  - title: 6. Findings about groups
    contents: [track_communities, cluster_trajectories, anova.ipp_fit, mixing_matrix, classify_nodes,
               group_dynamics, branch_points, autolayer.ipp_branch_points]
  - title: 7. The story, and views
    contents: [story, ipp_report, methods_paragraph, autoplot.ipp_trajectories, animate_trajectories]
  - title: Forecasts and monitors
    contents: [ipp_forecast, ends_with(".ipp_forecast"), surprise, ipp_monitor, alerts,
               autoplot.ipp_monitor]
  - title: Simulation, and other methods
    contents: [starts_with("sim_"), simulate.ipp_fit, true_trajectories, compare_methods, coherence,
               starts_with("embed_"), predict.ipp_embedding]

articles:
  - title: Analyse a log
    navbar: ~
    contents: [ipp, email, gatherings, school, settings, inference, forecast, monitor]
  - title: The method
    navbar: The method
    contents: [method]
  - title: Scale
    navbar: Scale
    contents: [performance, large-networks]
