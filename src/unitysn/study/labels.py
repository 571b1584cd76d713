"""What the article calls each analysis, in TeX that Matplotlib also reads."""

REAL = {
    "step1": "1. Frequentist",
    "hybrid": r"Hybrid, $e^{-\chi^2/2}$",
    "step2": "2. Bayesian",
    "step3": "3. Frequentist, $\\delta(z)$",
    "step4": "4. Bayesian, $\\delta(z)$",
    "step5": "5. 3-D dispersion",
    "step6": "6. Broken slopes",
    "step7": "7. Outlier mixture",
    "step8": "8. Selection",
    "limits_fainter": "Limits 0.5 mag fainter",
    "outliers_fitted": "Fitted outliers",
    "free_break": "Free colour break",
    "gaussian_colour": "Gaussian colour",
    "epsilon_zero": r"$\epsilon = 0$",
    "fixed_dispersion": "Dispersion fixed, in $m_B$",
    "exact_moments": "Exact moments",
    "integrated_selection": "Integrated selection",
    "skewed_colour": "Strongly skewed colour",
    "zero_covariances": "Zero covariances",
    "no_systematics": "No systematics",
    "program_step": r"The other $\delta(z)$",
    "jla": "JLA",
    "union3": "Union3",
}

MOCK = {
    "published": "Published moments",
    "exact": "Exact moments",
    "wcdm": "Exact moments, $w$ free",
    "frequentist": "Frequentist",
    "integrated": "Integrated selection",
    "model_ideal": "Model mocks, ideal",
    "skewed_exact": "Skewed mocks, exact moments",
    "skewed_ideal": "Skewed mocks, ideal",
    "skewed_known": "Skewed mocks, ideal, known skew",
}
