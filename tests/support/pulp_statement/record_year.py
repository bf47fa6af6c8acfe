"""Solves year 1, and fits its accounts to the record."""

from pulp import value

from scotfarm.survey.complete import complete
from scotfarm.survey.farm import SiteYields
from tests.support.pulp_statement import lp, money, plan, sites
from tests.support.pulp_statement.coefficients import Coefficients
from tests.support.pulp_statement.figures import figures

MOST_FITS = 50


class RecordYear:
    """The completed farm, its solved plan and the fit."""

    def __init__(self, record, own_crops, settings, site):
        settings = settings.for_record_year()
        growing = sites.in_year(site, record.year(settings.first_year), settings)
        self.farm, _ = complete(record, own_crops, settings, SiteYields(values=growing.values))
        self.c = c = Coefficients(self.farm, settings, growing)
        self.rise = money.uprating(self.farm.year, settings.first_year)

        problem = lp.new_problem("record")
        self.plan = now = plan.add_record_year(problem, c)
        self.amounts = amounts = money.amounts(c, now)
        fit = money.Fit()
        for _ in range(MOST_FITS):
            lp.maximise(problem, figures(c, now, amounts, fit, {})["net_margin_gbp"])
            previous, fit = fit, money.fit_accounts(c.farm, amounts, value(money.support(c, now)))
            if all(abs(fit.factors[t] - previous.factors[t]) < 1e-9 for t in money.TOTALS):
                break
        else:
            raise RuntimeError("the fit does not settle")
        self.fit = fit
        uprated = figures(c, now, amounts, fit, self.rise)
        self.figures = {name: value(figure) for name, figure in uprated.items()}

    def stock_price(self, parameter):
        """In the record's pounds, with the fit's factor."""
        own = parameter in self.farm.own_values
        return self.farm.values[parameter] * (1 if own else self.fit.factors[money.STOCK_OUTPUT])

    def harvest_value(self, name):
        """Of a hectare, on the same terms."""
        factor = 1 if self.c.crops[name].own_price else self.fit.factors[money.CROP_OUTPUT]
        return self.farm.values[f"{name}.yield"] * self.c.crop_price(name) * factor
