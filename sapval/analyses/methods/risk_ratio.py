"""method: risk_ratio"""

from collections.abc import Iterator
from dataclasses import replace

from sapval.analyses.effects.wald import Information
from sapval.analyses.findings import Finding
from sapval.analyses.methods.risk_difference import fallback_taken
from sapval.analyses.models.design import Design
from sapval.analyses.models.model import Model
from sapval.analyses.models.risks import RiskRegression
from sapval.analyses.sample import Sample
from sapval.estimators.binomial_regression import fit_binomial_regression
from sapval.estimators.families import fit_modified_poisson
from sapval.estimators.glm import ANY_MEAN, GlmFit
from sapval.estimators.inference import NotEstimable

FALLBACK = "Poisson regression with HC0 robust errors"


class RiskRatio(RiskRegression, Information):
    fallback: bool = True

    @property
    def measure(self) -> str:
        return "risk_ratio"

    @property
    def uninformative_outcomes(self) -> tuple[float, ...]:
        return (0,)

    def fit(self, sample: Sample, design: Design) -> GlmFit:
        try:
            fit = fit_binomial_regression(self.response(sample), design.matrix, "log")
        except NotEstimable:
            if not self.fallback:
                raise NotEstimable("boundary") from None  # also if only events are left
            return fit_modified_poisson(self.response(sample), design.matrix)
        fit = self.with_information(fit)
        return replace(fit, mean_range=ANY_MEAN)  # as in the fallback, a prediction may pass 1

    def further_findings(self, model: Model) -> Iterator[Finding]:
        yield from super().further_findings(model)
        is_robust = model.fit.model_covariance is not None
        yield fallback_taken(FALLBACK if is_robust else None)

    def describe_estimate(self) -> list[str]:
        fallback = [f"If a fitted risk is at 1, {FALLBACK} is used."] if self.fallback else []
        model = self.describe_model("Binomial regression with a log link", self.information)
        return [*model, *fallback]
