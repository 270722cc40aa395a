package plan_test

import "testing"

func TestStartingCounts(t *testing.T) {
	for keys, want := range map[string][]float64{
		sir + "population=100":                   {99, 1, 0},
		sir + "population=100 init=R=10%":        {89, 1, 10},
		sir + "population=100 init=I=0":          {100, 0, 0},
		sir + "population=10 init=I=10":          {0, 10, 0},
		sir + "population=1000 init=I=0.35%":     {996, 4, 0},
		sir + "population=100 init=S=90,I=10":    {90, 10, 0},
		seir + "population=100 init=E=3":         {97, 3, 0, 0},
		sir + "population=5e10 init=I=50%,R=49%": {5e8, 2.5e10, 2.45e10},

		// A share of susceptibles may be off by one person for each amount.
		sir + "population=100 init=S=92%,I=10": {90, 10, 0},
		sir + "population=100 init=S=88%,I=10": {90, 10, 0},

		// Shares that round to too many people are trimmed, at the last of them that is anybody.
		sir + "population=9 init=I=50%,R=50%":          {0, 5, 4},
		sir + "population=9 init=S=1%,I=50%,R=50%":     {0, 5, 4},
		seir + "population=9 init=E=50%,I=50%,R=0%":    {0, 5, 4, 0},
		seir + "population=4 init=E=37.5%,I=37.5%,R=1": {0, 2, 1, 1},
		sir + "population=1 init=I=50%,R=50.000003%":   {0, 1, 0},
	} {
		equal(t, keys, planOf(t, "mixed "+keys).Mixing.Start, want)
	}
}

func TestStartingCountsThatDoNotFit(t *testing.T) {
	for keys, message := range map[string]string{
		"":                                     "--population: missing: mixed needs the number of people",
		"population=10 init=X=1":               `there is no compartment "X"`,
		"population=10 init=I=11":              "11 is more than the 10 people there are",
		"population=10 init=I=6,R=6":           "makes 12 people, but there are only 10",
		"population=10 init=R=95%":             "makes 11 people, but there are only 10",
		"population=9 init=I=5,R=50%":          "makes 10 people",
		"population=1 init=I=50%,R=50.000004%": "makes 2 people",
		"population=100 init=S=91,I=10":        "everyone else, which is 90, not 91",
		"population=100 init=S=89,I=10":        "which is 90, not 89",
		"population=100 init=S=93%,I=10":       "which is 90, not 93",
		"population=100 init=S=87%,I=10":       "which is 90, not 87",
	} {
		refused(t, message, "mixed "+sir+keys)
	}
	// Each quarter of 2 people rounds up to 1, and the last cannot give back the 2 that are too many.
	refused(t, "makes 4 people", "mixed population=2 init=A=25%,B=25%,I=25%,R=25%", disease("S I 1 I", "I A 1", "A B 1", "B R 1"))
}

func TestEquationsTakeSharesUnrounded(t *testing.T) {
	near(t, "a share", planOf(t, "ode population=1000 init=I=0.15%,R=7 "+sir).Mixing.Start, 991.5, 1.5, 7)
	near(t, "halves", planOf(t, "ode population=9 init=I=50%,R=50% "+sir).Mixing.Start, 0, 4.5, 4.5)
}

func TestAShareOfNobodyIsNoted(t *testing.T) {
	notes(t, planOf(t, mixed+"init=R=0.4%"), "--init R: this share rounds to nobody")
	notes(t, planOf(t, "diffusion size=10 diffusion=I=1 init=R=0.4% "+sir), "rounds to nobody")
	notes(t, planOf(t, "ode population=100 init=R=0.4% "+sir))
	notes(t, planOf(t, mixed+"init=R=0.5%"))
	notes(t, planOf(t, mixed+"init=R=0%"))
}

func TestIncidence(t *testing.T) {
	equal(t, "by default", planOf(t, mixed).Mixing.Density, false)
	equal(t, "by density", planOf(t, mixed+"incidence=density").Mixing.Density, true)
}
