project:
  type: website
  output-dir: _docs
  render:
    - "**/*.ipynb"
    - "!released/"

format:
  html:
    theme: cosmo
    css: styles.css
    toc: true
    toc-depth: 2
    html-math-method: katex
    grid:
      sidebar-width: 230px
      body-width: 900px
      margin-width: 170px

website:
  title: ghostfwer_nb
  description: Conditional selection from summary statistics, with family-wise error control
  page-navigation: false  # it would follow the folders, and each lesson links to the next in the reading order
  navbar:
    search: true
  sidebar:
    style: floating
    collapse-level: 1
    contents:
      - text: Overview
        href: index.ipynb
      - section: The paper's method
        contents:
          - paper_map.ipynb
          - method/knockoff/z_scores.ipynb
          - method/knockoff/copies.ipynb
          - method/knockoff/exchangeability.ipynb
          - method/knockoff/filter.ipynb
          - method/knockoff/choosing_d.ipynb
          - method/knockoff/sampler.ipynb
          - method/core/groups.ipynb
          - studies/evidence/alzheimers.ipynb
          - method/single_copy.ipynb
          - studies/evidence/paper.ipynb
          - studies/benchmarks/speed.ipynb
      - section: Tutorials
        contents:
          - tutorials/first.ipynb
          - tutorials/own_data.ipynb
          - tutorials/choosing.ipynb
          - tutorials/height.ipynb
          - tutorials/downloads.ipynb
          - tutorials/genome.ipynb
          - tutorials/references.ipynb
          - tutorials/meta_analysis.ipynb
      - guarantees.ipynb
      - comparison.ipynb
      - reference.ipynb
      - notation.ipynb
      - section: Scores, solvers and other additions
        contents:
          - method/knockoff/likelihood.ipynb
          - method/knockoff/lasso.ipynb
          - method/knockoff/statistics.ipynb
          - method/knockoff/construction.ipynb
          - method/knockoff/sdp.ipynb
          - method/knockoff/maxent.ipynb
          - method/knockoff/priors.ipynb
          - method/knockoff/voting.ipynb
          - method/knockoff/fdr.ipynb
          - method/knockoff/knockoff_selector.ipynb
      - section: The model for reference-panel LD
        contents:
          - method/ld_model/panel_ld.ipynb
          - method/ld_model/quality.ipynb
          - method/ld_model/outliers.ipynb
          - method/ld_model/panel_fit.ipynb
          - method/ld_model/shrinkage.ipynb
          - method/ld_model/region.ipynb
          - method/ld_model/stepwise.ipynb
          - method/ld_model/tags.ipynb
          - method/ld_model/conditioning.ipynb
          - method/ld_model/few_effects.ipynb
          - method/ld_model/large_panel.ipynb
          - method/ld_model/distant_signals.ipynb
          - method/ld_model/constants.ipynb
      - section: Conditional tests
        contents:
          - method/conditional/holm.ipynb
          - method/conditional/scenarios.ipynb
          - method/conditional/calibrated.ipynb
          - method/conditional/credible.ipynb
          - method/conditional/thresholds.ipynb
          - method/conditional/intervals.ipynb
          - method/conditional/unions.ipynb
      - section: Selecting from matrices
        contents:
          - method/selection.ipynb
          - method/individuals.ipynb
          - method/corrections.ipynb
          - method/diagnostics.ipynb
          - method/options.ipynb
          - method/from_matrices.ipynb
          - method/data_sets.ipynb
          - method/regression.ipynb
      - section: What the methods share
        contents:
          - method/core/sample_size.ipynb
          - method/core/checks.ipynb
          - method/core/weights.ipynb
          - method/core/ld.ipynb
          - method/core/correlation.ipynb
          - method/core/blocks.ipynb
          - method/core/result.ipynb
          - method/core/plots.ipynb
          - method/core/aliases.ipynb
          - method/core/inputs.ipynb
          - method/core/numerics.ipynb
          - method/core/parallel.ipynb
      - section: Running a GWAS
        contents:
          - gwas/pipeline.ipynb
          - gwas/preparation.ipynb
          - gwas/repetition.ipynb
          - gwas/cli.ipynb
          - gwas/arguments.ipynb
          - gwas/meta.ipynb
          - gwas/request.ipynb
          - gwas/analyses.ipynb
          - gwas/loading.ipynb
          - gwas/provenance.ipynb
      - section: Reading tables
        contents:
          - gwas/reading/formats.ipynb
          - gwas/reading/sumstats.ipynb
          - gwas/reading/streams.ipynb
          - gwas/reading/header.ipynb
          - gwas/reading/rows.ipynb
          - gwas/reading/spellings.ipynb
          - gwas/reading/chromosome_names.ipynb
          - gwas/reading/routes.ipynb
          - gwas/reading/roles.ipynb
          - gwas/reading/zscores.ipynb
          - gwas/reading/tables.ipynb
          - gwas/reading/chains.ipynb
      - section: Sources of LD
        contents:
          - gwas/sources/source.ipynb
          - gwas/sources/opening.ipynb
          - gwas/sources/genotypes.ipynb
          - gwas/sources/people.ipynb
          - gwas/sources/listing.ipynb
          - gwas/sources/plink.ipynb
          - gwas/sources/matrix.ipynb
          - gwas/sources/matrix_files.ipynb
          - gwas/sources/published.ipynb
          - gwas/sources/viprs.ipynb
          - gwas/sources/polyfun.ipynb
          - gwas/sources/hdf5_blocks.ipynb
      - section: Prepared references
        contents:
          - gwas/reference/store.ipynb
          - gwas/reference/recipe.ipynb
          - gwas/reference/loci.ipynb
          - gwas/reference/building.ipynb
          - gwas/reference/unpacking.ipynb
          - gwas/reference/safe_files.ipynb
      - section: Matching a trait
        contents:
          - gwas/matching/places.ipynb
          - gwas/matching/placement.ipynb
          - gwas/matching/candidates.ipynb
          - gwas/matching/alleles.ipynb
          - gwas/matching/tie_breaking.ipynb
          - gwas/matching/alignment.ipynb
          - gwas/matching/mixture.ipynb
          - gwas/matching/matched_trait.ipynb
          - gwas/matching/scope.ipynb
          - gwas/matching/chromosome.ipynb
          - gwas/matching/trait_checks.ipynb
      - section: By signals
        contents:
          - gwas/by_signals/discovery.ipynb
          - gwas/by_signals/survey.ipynb
          - gwas/by_signals/peaks.ipynb
      - section: By fixed loci
        contents:
          - gwas/by_loci/locus_tests.ipynb
          - gwas/by_loci/genome_model.ipynb
      - section: Output
        contents:
          - gwas/output/analysis.ipynb
          - gwas/output/one_locus.ipynb
          - gwas/output/signal_tables.ipynb
          - gwas/output/group_tables.ipynb
          - gwas/output/file_columns.ipynb
          - gwas/output/cautions.ipynb
          - gwas/output/figures.ipynb
          - gwas/output/columns.ipynb
          - gwas/output/methods_text.ipynb
          - gwas/output/report.ipynb
          - gwas/output/destination.ipynb
      - section: Evidence
        contents:
          - studies/evidence/consortium.ipynb
          - studies/evidence/ancestry.ipynb
          - studies/evidence/power.ipynb
          - studies/evidence/calibration.ipynb
          - studies/evidence/robustness.ipynb
          - studies/evidence/large_panels.ipynb
          - studies/evidence/dense.ipynb
          - studies/evidence/published_ld.ipynb
          - studies/evidence/several.ipynb
          - studies/evidence/limits.ipynb
          - studies/evidence/unsuitable_inputs.ipynb
          - studies/evidence/raw_data.ipynb
          - studies/evidence/alzheimers_data.ipynb
          - studies/evidence/alzheimers_table.ipynb
      - section: Benchmarks
        contents:
          - studies/benchmarks/cost.ipynb
          - studies/benchmarks/large.ipynb
          - studies/benchmarks/susie.ipynb
          - studies/benchmarks/individual_data.ipynb
      - section: Simulation
        contents:
          - studies/simulation/example.ipynb
          - studies/simulation/simulator.ipynb
          - studies/simulation/runner.ipynb
          - studies/simulation/study_methods.ipynb
          - studies/simulation/study_plots.ipynb
          - studies/simulation/symmetry_checks.ipynb
          - studies/simulation/toy_genomes.ipynb
          - studies/simulation/regions.ipynb
          - studies/simulation/trials.ipynb
          - studies/simulation/forms.ipynb
          - studies/simulation/mock_downloads.ipynb
          - studies/simulation/cohorts.ipynb
          - studies/simulation/baselines.ipynb
          - studies/simulation/consortium_trials.ipynb
      - studies/demo.ipynb
      - studies/reproduce.ipynb
      - section: Building this site
        contents:
          - manual/pages.ipynb
      - cite.ipynb
