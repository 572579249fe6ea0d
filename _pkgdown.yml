template:
  bootstrap: 5

reference:
  - title: Where do I start?
    contents: [ipp-package, read_events, ipp_auto, story, ipp_report]
  - title: How do I prepare my log?
    contents: [as_events, as_gatherings, events-table, ends_with(".ipp_events"), find_periods,
               lyon_school]
  - title: Who is with whom, and when?
    contents:
      - varimax_factors
      - predict.ipp_fit
      - track_communities
      - cluster_trajectories
      - time_similarity
  - title: What changed, and who?
    contents: [change_points, compare_periods, episodes, movers, rhythms, residuals.ipp_fit,
               ipp_units]
  - title: Is this the same node?
    contents: [handovers, match_nodes]
  - title: What do the groups and attributes explain?
    contents:
      - anova.ipp_fit
      - mixing_matrix
      - classify_nodes
      - group_dynamics
      - branch_points
      - autolayer.ipp_branch_points
  - title: What comes next?
    contents: [ipp_forecast, ends_with(".ipp_forecast"), surprise, append_events]
  - title: How do I watch a live log?
    contents: [ipp_monitor, alerts, autoplot.ipp_monitor]
  - title: How do I draw and reshape trajectories?
    contents:
      - ipp_trajectories
      - autoplot.ipp_trajectories
      - animate_trajectories
      - subset.ipp_trajectories
      - unit_norm
      - dynamic_pca
      - dynamic_tsne
      - spherical_coordinates
      - velocity
  - title: How do I choose the settings myself?
    contents:
      - ipp
      - starts_with("intensity_")
      - starts_with("select_")
      - autoplot.ipp_selection
      - update.ipp_fit
  - title: Can I trust the fit, and how do I write it up?
    contents: [summary.ipp_fit, autoplot.ipp_fit, fit-methods, simulate.ipp_fit, methods_paragraph]
  - title: How does the method do where the truth is known?
    contents:
      - starts_with("sim_")
      - true_trajectories
      - compare_methods
      - coherence
      - starts_with("embed_")
      - predict.ipp_embedding
  - title: What if my log is very large?
    contents: [distribute_events, ipp_limits]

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
