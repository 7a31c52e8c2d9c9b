members:
  fertlib: [DataNote, InputError, coale_trussell, cohort_shift, datasets, heterogeneous, ledger, lexis,
    measures, moving_target, period_shift, pyramid, read_life_table, read_rates, read_rates_by_order,
    ryder]
  the bases of fertlib.DataNote: [UserWarning, Warning, Exception]
  the bases of fertlib.InputError: [ValueError, Exception]
  the choices of units in fertlib.read_rates: [per_woman, per_1000]
  the choices of units in fertlib.read_rates_by_order: [per_woman, per_1000]
  fertlib.charts: [COLORS, GREY, Menu, Slider, bars, explorer, heatmap, lines, panels, rule, scatter]
  fertlib.charts.COLORS: ['#0072B2', '#D55E00', '#009E73', '#CC79A7', '#E69F00', '#56B4E9']
  fertlib.charts.Menu: [label, options, start]
  fertlib.charts.Slider: [high, label, low, start, step]
  fertlib.cli: [main]
  fertlib.coale_trussell: [BetaFit, Fit, ScheduleFit, fit, fit_beta, fit_poisson, schedule, standard]
  fertlib.coale_trussell.BetaFit: [fitted, mean_age, observed, omitted, relative_error, residuals, rmse,
    spread, tfr]
  fertlib.coale_trussell.Fit: [control, control_se, degrees_of_freedom, deviance, fitted, level, log_level_se,
    observed, omitted, relative_error, residuals, rmse]
  fertlib.coale_trussell.ScheduleFit: [fitted, observed, omitted, relative_error, residuals, rmse]
  fertlib.cohort_shift: [Fit, FitByOrder, adjusted_tfr, average_completed_fertility, fit, forecast, momentum,
    pace, surface, timing_index]
  fertlib.cohort_shift.Fit: [baseline, fitted, quantum, residuals, shift, sse]
  fertlib.cohort_shift.FitByOrder: [baseline, fitted, orders, residuals, sse]
  the choices of normalize in fertlib.cohort_shift.adjusted_tfr: [peak, iterate]
  the choices of normalize in fertlib.cohort_shift.fit: [peak, iterate]
  the choices of normalize in fertlib.cohort_shift.forecast: [peak, iterate]
  the choices of normalize in fertlib.cohort_shift.momentum: [peak, iterate]
  the choices of normalize in fertlib.cohort_shift.pace: [peak, iterate]
  fertlib.datasets: [Selection, botswana_births, botswana_ideals, countries, country_code, fertility,
    load, mortality, population, populations, us_parity]
  fertlib.datasets.Selection: [by_order, code, description, graduated, name, notes, rates, shipped, single_years]
  the choices of units in fertlib.datasets.load: [per_woman, per_1000]
  fertlib.errors: [BuildError, DataNote, InputError]
  the bases of fertlib.errors.BuildError: [RuntimeError, Exception]
  the bases of fertlib.errors.DataNote: [UserWarning, Warning, Exception]
  the bases of fertlib.errors.InputError: [ValueError, Exception]
  fertlib.heterogeneous: [ClosedForm, Inversion, Offset, Simulation, WholeBirths, abortion_offset, age_schedule,
    duration_schedule, implied_density, implied_shares, mean_target, period_tfr, planned_rate, planning_status,
    share_wanting, simulate, simulate_whole_births, steady_tfr, years_at_risk]
  fertlib.heterogeneous.ClosedForm: [acceleration, broken, holds, tfr]
  fertlib.heterogeneous.Inversion: [negative, raw, shares]
  fertlib.heterogeneous.Offset: [abortions, immediate, lasting, share]
  fertlib.heterogeneous.Simulation: [completed, no_longer_wanted, nonterminators, planned_tfr, rates,
    tfr, wanted_tfr]
  fertlib.heterogeneous.WholeBirths: [parities, tfr]
  fertlib.ledger: [SOURCES, STATUSES, printed, table]
  fertlib.ledger.SOURCES: [alexander, lee1980, lee2023, goldstein_cassidy]
  fertlib.ledger.STATUSES: [reproduced, erratum, approximate, differs, no data]
  fertlib.lexis: [completed, cumulated, graduate, to_cohort, to_period]
  fertlib.measures: [FEMALE_SHARE, age_specific_rates, crude_birth_rate, expected_births, five_year_rates,
    general_fertility_rate, grr, intrinsic_growth_rate, life_table, mean_age, mean_parity, net_maternity,
    nrr, nrr_from_parity, parity_distribution, parity_progression, replacement_tfr, tfr]
  fertlib.moving_target: [DurationResponse, Surfaces, amplification, births_so_far, broken_line, cohort,
    constant, cumulated_lag, cycle, cycle_additional, cycle_tfr, duration_response, implied_target, irreversible_additional,
    linear, linear_additional, linear_tfr, peak_lead, peak_year, period_tfr, propositions, step, surfaces,
    transition]
  fertlib.moving_target.DurationResponse: [lag, lead, swing]
  fertlib.moving_target.Surfaces: [additional, cumulated, no_longer_wanted, rates]
  fertlib.page: [Markdown, data_used, figure, ledger, note, number, requires, say, table]
  fertlib.page.Markdown: [metadata, reload]
  fertlib.period_shift: [Fit, FitByOrder, adjusted_tfr, fit, forecast, momentum, pace, surface]
  fertlib.period_shift.Fit: [baseline, fitted, quantum, residuals, shift, sse]
  fertlib.period_shift.FitByOrder: [baseline, fitted, orders, residuals, sse]
  fertlib.pyramid: [Identity, Posterior, btfr, identity, itfr, xtfr]
  fertlib.pyramid.Identity: [children, children_per_woman, share, share_by_age, survival, tfr, women]
  fertlib.pyramid.Posterior: [interval, lower, mean, median, probability, upper]
  fertlib.ryder: [cohort_from_period, moving_average, period_from_cohort, surface]
  the columns of ledger.table: [source, place, claim, printed, computed, tolerance, status, note, chapter,
    value]
  the chapters of ledger.table: [baby-boom, botswana, coale-trussell, contraception, cycles, four-models,
    four-stories, heterogeneous, measures, moving-target, netherlands, pyramid, tempo]
  the tables of ledger.printed: [goldstein_cassidy_netherlands, lee1980_table1, lee1980_table2, lee1980_table3,
    lee1980_table4, lee1980_table5, lee2023_comparison]
  the columns of fertlib ledger --csv: [source, place, claim, printed, computed, tolerance, status, note]
  the columns of fertlib summary: [year, tfr, mean_age, tfr_star, tfr_dagger, target]
  the addresses of chapters: [index, alexander/measures, alexander/coale-trussell, alexander/tempo, alexander/pyramid,
    lee1980/moving-target, lee1980/cycles, lee1980/baby-boom, lee2023/heterogeneous, lee2023/botswana,
    lee2023/contraception, goldstein-cassidy/four-models, goldstein-cassidy/four-stories, goldstein-cassidy/netherlands,
    goldstein-cassidy/explorer, guides/own-data, appendices/ledger]
  the columns of the printed table goldstein_cassidy_netherlands: [births, period_1960, cohort_1960, period_1975,
    cohort_1975]
  the columns of the printed table lee1980_table1: [year, tfr, expected, additional, remaining]
  the columns of the printed table lee1980_table2: [age, 1957/1950, 1975/1957]
  the columns of the printed table lee1980_table3: [age, year]
  the columns of the printed table lee1980_table4: [age, year]
  the columns of the printed table lee1980_table5: [rate, '5', '10', '20', '30', '50', '75', '100']
  the columns of the printed table lee2023_comparison: [measure, 1980 model, 2023 model]
signatures:
  fertlib.read_life_table: [path, year=None, '*', country=None, sheet=None, encoding=None]
  fertlib.read_rates: [path, country=None, '*', units=None, first_age=None, first_year=None, exposures=None,
    sheet=None, encoding=None]
  fertlib.read_rates_by_order: [path, country=None, '*', units=None, first_age=None, first_year=None,
    exposures=None, sheet=None, encoding=None]
  fertlib.charts.Menu: [label, options, start]
  fertlib.charts.Slider: [label, low, high, step, start]
  fertlib.charts.bars: [data, '*', x, y, colors=None, title='', height=280]
  fertlib.charts.explorer: [compute, controls, '*', x, y, dashed=(), points=(), colors=None, fixed_axis=True,
    height=300]
  fertlib.charts.heatmap: [table, '*', value, x='Year', y='Age (years)', limit=None, title='', height=260]
  fertlib.charts.lines: [data, '*', x, y, dashed=(), points=(), colors=None, zero=False, y_range=None,
    title='', height=280]
  fertlib.charts.panels: ['*charts', columns=2, same_y=False, same_legend=True]
  fertlib.charts.rule: ['*', x=None, y=None, label='']
  fertlib.charts.scatter: [across, up, '*', x, y, diagonal=False, colors=None, title='', height=320]
  fertlib.cli.main: [arguments=None]
  fertlib.coale_trussell.BetaFit: [observed, fitted, omitted, tfr, mean_age, spread]
  fertlib.coale_trussell.Fit: [observed, fitted, omitted, level, control, log_level_se, control_se, deviance,
    degrees_of_freedom]
  fertlib.coale_trussell.ScheduleFit: [observed, fitted, omitted]
  fertlib.coale_trussell.fit: [schedule, '*', standard=None]
  fertlib.coale_trussell.fit_beta: [schedule]
  fertlib.coale_trussell.fit_poisson: [births, exposure, '*', standard=None]
  fertlib.coale_trussell.schedule: [level=1, control=0, '*', standard=None]
  fertlib.coale_trussell.standard: []
  fertlib.cohort_shift.Fit: [baseline, shift, quantum, fitted, residuals, sse]
  fertlib.cohort_shift.FitByOrder: [orders, baseline, fitted, residuals, sse]
  fertlib.cohort_shift.adjusted_tfr: [rates, '*', normalize='peak']
  fertlib.cohort_shift.average_completed_fertility: [rates, '*', first_age=15, last_age=49]
  fertlib.cohort_shift.fit: [rates, '*', normalize='iterate']
  fertlib.cohort_shift.forecast: [rates, '*', horizon=40, normalize='peak']
  fertlib.cohort_shift.momentum: [rates, '*', normalize='peak']
  fertlib.cohort_shift.pace: [rates, '*', normalize='peak']
  fertlib.cohort_shift.surface: [baseline, shift, quantum, years, '*', 'ages=range(10, 55)']
  fertlib.cohort_shift.timing_index: [rates, '*', first_age=15, last_age=49]
  fertlib.datasets.Selection: [rates, single_years, graduated, by_order, name, code, shipped, description,
    notes]
  fertlib.datasets.botswana_births: [since='first_birth']
  fertlib.datasets.botswana_ideals: []
  fertlib.datasets.countries: []
  fertlib.datasets.country_code: [country]
  fertlib.datasets.fertility: [country]
  fertlib.datasets.load: [country='', data='', '*', default='USA', units=None, first_age=None, first_year=None,
    exposures=None, sheet=None, encoding=None]
  fertlib.datasets.mortality: [country, sex='female']
  fertlib.datasets.population: [country, sex='both']
  fertlib.datasets.populations: [data, '*', sheet=None, encoding=None]
  fertlib.datasets.us_parity: []
  fertlib.heterogeneous.ClosedForm: [tfr, acceleration, broken]
  fertlib.heterogeneous.Inversion: [raw, shares, negative]
  fertlib.heterogeneous.Offset: [immediate, lasting, abortions]
  fertlib.heterogeneous.Simulation: [tfr, wanted_tfr, planned_tfr, completed, rates, nonterminators, no_longer_wanted]
  fertlib.heterogeneous.WholeBirths: [tfr, parities]
  fertlib.heterogeneous.abortion_offset: [shares, '*', timing_failure, number_failure, before, after=1,
    birth_rate=0.3, span=20]
  fertlib.heterogeneous.age_schedule: [initiation, shares, '*', birth_rate=0.3, span=20]
  fertlib.heterogeneous.duration_schedule: [shares, durations, '*', birth_rate=0.3]
  fertlib.heterogeneous.implied_density: [fertility, '*', birth_rate=0.3]
  fertlib.heterogeneous.implied_shares: [fertility, '*', birth_rate=0.3, warn=True]
  fertlib.heterogeneous.mean_target: [shares]
  fertlib.heterogeneous.period_tfr: [target, times, '*', shares=None, birth_rate=0.3, span=20, warn=True]
  fertlib.heterogeneous.planned_rate: [fertility, nonterminators, '*', timing_failure=0, number_failure=0,
    carried=1]
  fertlib.heterogeneous.planning_status: [nonterminators, '*', birth_rate=0.3, timing_failure=0, number_failure=0,
    carried=1]
  fertlib.heterogeneous.share_wanting: [shares, at_least]
  fertlib.heterogeneous.simulate: [target, times, '*', shares, birth_rate=0.3, span=20, timing_failure=0,
    number_failure=0, carried=1, steps_per_year=20]
  fertlib.heterogeneous.simulate_whole_births: [target, times, '*', shares, birth_rate=0.3, span=20, spacing='regular',
    women=2000, seed=0]
  fertlib.heterogeneous.steady_tfr: [shares, '*', birth_rate=0.3, span=20, timing_failure=0, number_failure=0,
    carried=1]
  fertlib.heterogeneous.years_at_risk: [shares, '*', birth_rate=0.3, span=20]
  fertlib.ledger.printed: [name]
  fertlib.ledger.table: [source='', '*', chapter='', data='']
  fertlib.lexis.completed: [rates, '*', first_age=15, last_age=49]
  fertlib.lexis.cumulated: [rates, '*', first_age=None]
  fertlib.lexis.graduate: [rates]
  fertlib.lexis.to_cohort: [rates]
  fertlib.lexis.to_period: [cohort_rates]
  fertlib.measures.age_specific_rates: [births, exposure]
  fertlib.measures.crude_birth_rate: [births, population]
  fertlib.measures.expected_births: [rates, women]
  fertlib.measures.five_year_rates: [rates]
  fertlib.measures.general_fertility_rate: [births, women]
  fertlib.measures.grr: [rates, '*', female_share=0.4886]
  fertlib.measures.intrinsic_growth_rate: [rates, life_table, '*', female_share=0.4886]
  fertlib.measures.life_table: [death_rates]
  fertlib.measures.mean_age: [rates]
  fertlib.measures.mean_parity: [women_by_parity]
  fertlib.measures.net_maternity: [rates, life_table, '*', female_share=0.4886]
  fertlib.measures.nrr: [rates, life_table, '*', female_share=0.4886]
  fertlib.measures.nrr_from_parity: [women_by_parity, '*', female_share=0.4886]
  fertlib.measures.parity_distribution: [ratios]
  fertlib.measures.parity_progression: [women_by_parity]
  fertlib.measures.replacement_tfr: [rates, life_table, '*', female_share=0.4886]
  fertlib.measures.tfr: [rates]
  fertlib.moving_target.DurationResponse: [swing, lead, lag]
  fertlib.moving_target.Surfaces: [additional, rates, cumulated, no_longer_wanted]
  fertlib.moving_target.amplification: [rate, cycle_length, '*', span=20]
  fertlib.moving_target.births_so_far: [rates, '*', first_age=15]
  fertlib.moving_target.broken_line: [points]
  fertlib.moving_target.cohort: [target, married=0, '*', rate=0.18, span=20, durations=None, irreversible=False,
    remaining_births=1.5]
  fertlib.moving_target.constant: [level=2.6]
  fertlib.moving_target.cumulated_lag: [rate, cycle_length, '*', span=20]
  fertlib.moving_target.cycle: [mean=2.6, amplitude=0.5, cycle_length=50.0, '*', trough=0.0]
  fertlib.moving_target.cycle_additional: [times, duration, '*', mean=2.6, amplitude=0.5, cycle_length=50,
    rate=0.18, approximate=False]
  fertlib.moving_target.cycle_tfr: [times, '*', mean=2.6, amplitude=0.5, cycle_length=50, rate=0.18, span=20,
    as_printed=False]
  fertlib.moving_target.duration_response: [rate, cycle_length, duration, '*', approximate=False]
  fertlib.moving_target.implied_target: [rates, '*', rate=0.18, 'ages=range(25, 36)', first_age=15, simulated=False]
  fertlib.moving_target.irreversible_additional: [initial, fall, elapsed, '*', rate=0.18, remaining_births=1.5]
  fertlib.moving_target.linear: [before=2.0, after=3.0, start=0.0, end=10.0]
  fertlib.moving_target.linear_additional: [level, slope, duration, '*', rate=0.18]
  fertlib.moving_target.linear_tfr: [level, slope, '*', rate=0.18, span=20, approximate=False]
  fertlib.moving_target.peak_lead: [rate, cycle_length, '*', span=20, as_printed=False]
  fertlib.moving_target.peak_year: [series, '*', window=1]
  fertlib.moving_target.period_tfr: [target, times, '*', rate=0.18, span=20, irreversible=False, remaining_births=1.5]
  fertlib.moving_target.propositions: ['*', rate=0.18, span=20, cycle_length=50, mean=2.6]
  fertlib.moving_target.step: [before=2.0, after=3.0, at=0.0]
  fertlib.moving_target.surfaces: [target, times, '*', rate=0.18, span=20, durations=None, irreversible=False,
    remaining_births=1.5]
  fertlib.moving_target.transition: [before=6.0, after=3.0, start=100.0, end=120.0]
  fertlib.page.Markdown: [data=None, url=None, filename=None, metadata=None]
  fertlib.page.Markdown.reload: [self]
  fertlib.page.data_used: [selection]
  fertlib.page.figure: [chart, caption, '*', alt, name='']
  fertlib.page.ledger: [rows, data='']
  fertlib.page.note: [text, title='Note']
  fertlib.page.number: [labels]
  fertlib.page.requires: [condition, reason]
  fertlib.page.say: [template, '*values']
  fertlib.page.table: [frame, caption, '*', formats='.2f', index=True, name='']
  fertlib.period_shift.Fit: [baseline, shift, quantum, fitted, residuals, sse]
  fertlib.period_shift.FitByOrder: [orders, baseline, fitted, residuals, sse]
  fertlib.period_shift.adjusted_tfr: [rates, '*', smooth=1, max_pace=0.5]
  fertlib.period_shift.fit: [rates]
  fertlib.period_shift.forecast: [rates, '*', horizon=40]
  fertlib.period_shift.momentum: [rates]
  fertlib.period_shift.pace: [rates]
  fertlib.period_shift.surface: [baseline, shift, quantum, years, '*', 'ages=range(10, 55)']
  fertlib.pyramid.Identity: [children, women, share, survival, tfr, share_by_age, children_per_woman]
  fertlib.pyramid.Posterior: [mean, median, lower, upper, probability]
  fertlib.pyramid.btfr: [children, women, q5, '*', probability=0.9]
  fertlib.pyramid.identity: [rates, life_table, women]
  fertlib.pyramid.itfr: [children, women, q5=0]
  fertlib.pyramid.xtfr: [children, women, q5=0]
  fertlib.ryder.cohort_from_period: [rates]
  fertlib.ryder.moving_average: [tfr, baseline]
  fertlib.ryder.period_from_cohort: [rates, '*', first_age=15, last_age=49]
  fertlib.ryder.surface: [schedule, slope, years, '*', origin=None]
commands:
  fertlib:
    -h: {values: 0}
    --help: {values: 0}
    --version: {values: 0}
  fertlib build:
    -h: {values: 0}
    --help: {values: 0}
    -p: {values: 2, type: str, repeats: true}
    --parameter: {values: 2, type: str, repeats: true}
    --out: {values: 1, type: Path, default: _build}
    --pdf: {values: 0}
  fertlib list:
    -h: {values: 0}
    --help: {values: 0}
  fertlib run:
    -h: {values: 0}
    --help: {values: 0}
    -p: {values: 2, type: str, repeats: true}
    --parameter: {values: 2, type: str, repeats: true}
    --out: {values: 1, type: Path, default: _build}
    positional 1: {values: 1, type: str, required: true}
  fertlib summary:
    -h: {values: 0}
    --help: {values: 0}
    positional 1: {values: 1, type: str}
    --country: {values: 1, type: str}
    --units: {values: 1, type: str}
    --first-age: {values: 1, type: int}
    --first-year: {values: 1, type: int}
    --exposures: {values: 1, type: str}
    --sheet: {values: 1, type: str}
    --encoding: {values: 1, type: str}
  fertlib ledger:
    -h: {values: 0}
    --help: {values: 0}
    --csv: {values: 0}
    --source: {values: 1, type: str}
    --data: {values: 1, type: str}
  fertlib assign:
    -h: {values: 0}
    --help: {values: 0}
    -p: {values: 2, type: str, repeats: true}
    --parameter: {values: 2, type: str, repeats: true}
    --out: {values: 1, type: Path, default: _build}
    positional 1: {values: 1, type: str, required: true}
  fertlib grade:
    -h: {values: 0}
    --help: {values: 0}
    positional 1: {values: 1, type: Path, required: true}
    --autograder: {values: 1, type: Path, required: true}
    --csv: {values: 1, type: Path}
    --timeout: {values: 1, type: float, default: '120'}
parameters:
  chapter index:
    country: {type: str}
    data: {type: str}
  chapter measures:
    country: {type: str}
    data: {type: str}
    year:
      type: int
      range: [1700.0, 2200.0]
  chapter coale-trussell:
    country: {type: str}
    data: {type: str}
    year:
      type: int
      range: [1700.0, 2200.0]
  chapter tempo:
    country: {type: str}
    data: {type: str}
    postponement_pace:
      type: float
      range: [-0.4, 0.5]
  chapter pyramid:
    country: {type: str}
    data: {type: str}
    year:
      type: int
      range: [1700.0, 2200.0]
  chapter moving-target:
    rate:
      type: float
      range: [0.01, 2.0]
    span:
      type: float
      range: [1.0, 50.0]
    cycle_length:
      type: float
      range: [2.0, 500.0]
    mean_target:
      type: float
      range: [0.5, 12.0]
    amplitude:
      type: float
      range: [0.0, 5.0]
  chapter cycles:
    rate:
      type: float
      range: [0.01, 2.0]
    span:
      type: float
      range: [1.0, 50.0]
    cycle_length:
      type: float
      range: [2.0, 500.0]
    mean_target:
      type: float
      range: [0.5, 12.0]
    amplitude:
      type: float
      range: [0.0, 5.0]
    remaining_births:
      type: float
      range: [1.0, 5.0]
  chapter baby-boom:
    country: {type: str}
    data: {type: str}
    rate:
      type: float
      range: [0.01, 2.0]
    span:
      type: float
      range: [1.0, 50.0]
    cycle_length:
      type: float
      range: [2.0, 500.0]
    mean_target:
      type: float
      range: [0.5, 12.0]
    amplitude:
      type: float
      range: [0.0, 5.0]
    target_peak:
      type: float
      range: [1700.0, 2200.0]
  chapter heterogeneous:
    target_shares: {type: list}
    birth_rate:
      type: float
      range: [0.05, 1.0]
    span:
      type: float
      range: [1.0, 50.0]
    mean_target:
      type: float
      range: [0.5, 12.0]
    amplitude:
      type: float
      range: [0.0, 5.0]
    cycle_length:
      type: float
      range: [2.0, 500.0]
    rate:
      type: float
      range: [0.01, 2.0]
  chapter botswana:
    birth_rate:
      type: float
      range: [0.05, 1.0]
  chapter contraception:
    target_shares: {type: list}
    birth_rate:
      type: float
      range: [0.05, 1.0]
    span:
      type: float
      range: [1.0, 50.0]
    timing_failure:
      type: float
      range: [0.0, 0.5]
    number_failure:
      type: float
      range: [0.0, 0.2]
    failures_carried:
      type: float
      range: [0.0, 1.0]
  chapter four-models:
    postponement:
      type: float
      range: [1.0, 6.0]
    target_rise:
      type: float
      range: [0.1, 1.0]
  chapter four-stories:
    country: {type: str}
    data: {type: str}
    first_year:
      type: int
      range: [1700.0, 2200.0]
    rate:
      type: float
      range: [0.01, 2.0]
  chapter netherlands:
    country: {type: str}
    data: {type: str}
    first_year:
      type: int
      range: [1700.0, 2200.0]
    short_fit_start:
      type: int
      range: [1700.0, 2200.0]
    last_year:
      type: int
      range: [1700.0, 2200.0]
  chapter explorer:
    country: {type: str}
    data: {type: str}
    rate:
      type: float
      range: [0.01, 2.0]
  chapter own-data:
    country: {type: str}
    data: {type: str}
  chapter ledger:
    data: {type: str}
  assignment measuring-fertility:
    country: {type: str}
    data: {type: str}
    first_year:
      type: int
      range: [1700.0, 2200.0]
    year:
      type: int
      range: [1700.0, 2200.0]
  assignment aiming-at-a-target:
    country: {type: str}
    data: {type: str}
    rate:
      type: float
      range: [0.01, 2.0]
    span:
      type: float
      range: [1.0, 50.0]
    cycle_length:
      type: float
      range: [2.0, 500.0]
    amplitude:
      type: float
      range: [0.0, 5.0]
  assignment differing-targets:
    country: {type: str}
    data: {type: str}
    birth_rate:
      type: float
      range: [0.05, 1.0]
    span:
      type: float
      range: [1.0, 50.0]
  assignment tempo-effects:
    country: {type: str}
    data: {type: str}
    year:
      type: int
      range: [1700.0, 2200.0]
