"""SQL that takes a store of one format to the next. It is spelled out, since the tables go on changing."""

_ROW = "file_id integer, line bigint, precedence tinyint, load_order integer, is_current boolean"
_FIRM = "firm_id varchar, written_id varchar"

_FROM_FIRST = f"""
alter table loaded.files add column readers_revision integer default 1;
alter table loaded.prices add column risk_free_rate_pct double;
alter table loaded.prices add column adj_close_lacks_dividends boolean;
alter table loaded.splits add column is_price_only boolean default false;
alter table loaded.defaults add column cured_on date;
create table loaded.exposures (
    exposure_id varchar, date date, {_FIRM}, amount double, lgd_pct double, maturity_date date,
    origination_date date, interest_rate_pct double, currency varchar, portfolio varchar, {_ROW}
);
create table loaded.overrides ({_FIRM}, date date, pd_pct double, reason varchar, expires_on date, {_ROW});
create table loaded.fx_rates (currency varchar, date date, per_usd double, {_ROW});
create table loaded.price_figures ({_FIRM}, date date, figure varchar, value double, {_ROW});
create table loaded.statement_figures (
    {_FIRM}, period_end date, available_on date, figure varchar, value double, {_ROW}
);
"""

_FROM_SECOND = f"""
alter table loaded.findings add column code varchar;
alter table loaded.findings add column "values" json;
alter table loaded.exposures add column days_past_due double;
alter table loaded.exposures add column stage double;
alter table loaded.exposures add column origination_pd_pct double;
alter table loaded.exposures add column repayment varchar;
alter table loaded.exposures add column undrawn_amount double;
alter table loaded.exposures add column ccf_pct double;
alter table loaded.exposures add column collateral_value double;
alter table loaded.overrides add column approved_by varchar;
alter table loaded.prices add column currency ubigint;
alter table loaded.price_figures add column currency varchar;
alter table loaded.statements add column shares_adjusted_through date;
create table loaded.rating_scales (agency varchar, rating varchar, rank double, is_default boolean, {_ROW});
"""

MIGRATIONS = {1: _FROM_FIRST, 2: _FROM_SECOND}
"""By the format that each starts from. The `raw` views are renewed afterwards."""
