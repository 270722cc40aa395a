package model

// A Comparison is the verdict on some back ends. The last of them is the standard, with which the others are compared.
type Comparison struct {
	Model string `json:"model"`
	Seed  int64  `json:"seed"`
	Agree bool   `json:"agree"`
	// Independent is false if the back ends run the same code, so that their agreement proves nothing about the model.
	Independent bool `json:"independent"`
	// Method says what agreement means for the model.
	Method   string         `json:"method"`
	Backends []BackendEntry `json:"backends"`
	// Tolerance is set for a field, and Tests for a model whose back ends agree only in distribution.
	Tolerance float64           `json:"tolerance,omitempty"`
	Tests     []StatisticalTest `json:"tests,omitempty"`
	// Difference is set if the back ends do not agree.
	Difference *Difference `json:"difference,omitempty"`
	Scenario   *Scenario   `json:"scenario"`
}

// A BackendEntry is how one back end did in a comparison.
type BackendEntry struct {
	Backend string  `json:"backend"`
	Device  string  `json:"device"`
	Seconds float64 `json:"seconds"`
	// SpeedUp is the standard's time divided by this back end's.
	SpeedUp float64 `json:"speed_up"`
	Digest  string  `json:"digest"`
	Agrees  bool    `json:"agrees"`
	// Gap is the most by which a final share of a field differs from the standard's.
	Gap *float64 `json:"gap,omitempty"`
}

// A Difference is the first place at which two back ends differ.
type Difference struct {
	Backends [2]string `json:"backends"`
	Run      int       `json:"run"`
	Step     int       `json:"step"`
	// Cell is x and y. It is missing if the cells agree and only their counts do not.
	Cell []int `json:"cell,omitempty"`
	// What says it in words.
	What string `json:"what"`
}

// A StatisticalTest asks whether one number has the same distribution on two back ends.
type StatisticalTest struct {
	Of string `json:"of"`
	// Kind is "mean", for Welch's t-test, or "distribution", for the Kolmogorov-Smirnov test.
	Kind  string     `json:"kind"`
	Means [2]float64 `json:"means"`
	P     float64    `json:"p"`
}
