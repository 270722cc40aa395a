package model

// A Fit is the best values that a search has found for some parameters. Its Result is that of the run with those values.
type Fit struct {
	*Result
	// Converged is false if there is a Problem.
	Converged bool `json:"converged"`
	// Problem says why the search failed, or that the fit is worse than a flat line.
	Problem      string              `json:"problem,omitempty"`
	Parameters   map[string]Estimate `json:"parameters"`
	SumOfSquares float64             `json:"sum_of_squares"`
	Points       int                 `json:"points"`
	// R2 is the coefficient of determination, against a flat line through the mean of each series.
	R2 float64 `json:"r2"`
	// Agreeing is how many of the Starts ended at these values.
	Starts   int `json:"starts"`
	Agreeing int `json:"agreeing"`
}

// An Estimate is a parameter's value, its standard error and its confidence interval. The last two are missing if
// the data do not determine the parameters.
type Estimate struct {
	Value float64     `json:"value"`
	SE    *float64    `json:"se,omitempty"`
	CI    *[2]float64 `json:"ci,omitempty"`
}
