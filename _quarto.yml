project:
  type: website
  output-dir: _docs

format:
  html:
    theme: cosmo
    css: styles.css
    toc: true
    toc-depth: 2
    html-math-method: katex

website:
  title: ghostfwer_nb
  description: Conditional selection from summary statistics, with family-wise error control
  page-navigation: true
  navbar:
    search: true
  sidebar:
    style: floating
    collapse-level: 1
    contents:
      - text: Overview
        href: index.ipynb
      - section: Tutorials
        contents:
          - tutorials/first.ipynb
          - tutorials/choosing.ipynb
          - tutorials/height.ipynb
          - tutorials/genome.ipynb
          - tutorials/meta_analysis.ipynb
      - guarantees.ipynb
      - comparison.ipynb
      - section: The method
        contents:
          - notation.ipynb
          - method/filter.ipynb
          - method/problems.ipynb
          - method/sampler.ipynb
          - method/groups.ipynb
          - method/sdp.ipynb
          - method/maxent.ipynb
          - method/construction.ipynb
          - method/lasso.ipynb
          - method/likelihood.ipynb
          - method/priors.ipynb
          - method/screening.ipynb
          - method/statistics.ipynb
          - method/voting.ipynb
          - method/procedure.ipynb
          - method/selection.ipynb
          - method/panel.ipynb
          - method/holm.ipynb
          - method/single_copy.ipynb
      - section: GWAS files
        contents:
          - gwas/pipeline.ipynb
          - gwas/formats.ipynb
          - gwas/sumstats.ipynb
          - gwas/text.ipynb
          - gwas/tables.ipynb
          - gwas/ld.ipynb
          - gwas/alignment.ipynb
          - gwas/blocks.ipynb
          - gwas/preparation.ipynb
          - gwas/trait.ipynb
          - gwas/diagnostics.ipynb
          - gwas/meta.ipynb
          - gwas/alzheimers_data.ipynb
      - section: Studies
        contents:
          - studies/paper.ipynb
          - studies/alzheimers.ipynb
          - studies/power.ipynb
          - studies/robustness.ipynb
          - studies/speed.ipynb
          - studies/scale.ipynb
          - studies/exchangeability.ipynb
          - studies/simulator.ipynb
          - studies/runner.ipynb
          - studies/figures.ipynb
          - studies/genomes.ipynb
          - studies/reproduce.ipynb
      - section: Reference
        contents:
          - reference.ipynb
          - gwas/cli.ipynb
          - method/result.ipynb
          - gwas/analysis.ipynb
          - gwas/store.ipynb
          - gwas/report.ipynb
          - method/inputs.ipynb
          - method/correlation.ipynb
          - method/features.ipynb
          - method/plots.ipynb
          - method/numerics.ipynb
          - method/parallel.ipynb
      - cite.ipynb
