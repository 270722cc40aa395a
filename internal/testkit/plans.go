package testkit

import (
	"fmt"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
)

// These are the keys of some diseases, with values that suit a stepped model.
const (
	SIRS   = "disease=sirs beta=.3 gamma=.2 xi=.1"
	SEQIJR = "disease=seqijr set=beta=.6,q=.1,epsilon=.05,l=.2,u1=.1,u2=.2,k=.2,sigma=.15,gamma1=.05,gamma2=.04,delta=.01"
	SARS   = "disease=sars set=beta=.5,sigma=.3,mu=.4,d=.2,mu_r=.1,mu_d=.2"
)

// Imported writes the file of sir with imported cases, and returns the key that chooses it.
func Imported(t testing.TB) string {
	return "disease=" + File(t, "imported.toml", `version = 1
		compartments = ["S", "I", "R"]
		parameters = ["beta", "gamma", "imported"]
		transition = [{ from = "S", to = "I", rate = "beta", by = "I" }, { from = "S", to = "I", rate = "imported" }, { from = "I", to = "R", rate = "gamma" }]`)
}

// importing are values for that disease under which both kinds of case are common.
const importing = " set=beta=.2,gamma=.3,imported=.05 init=I=0 "

// Chain writes the file of a disease with so many compartments, each leading to the next and the last to S. The first
// and the last of those after S transmit.
func Chain(t testing.TB, n int) string {
	names := []string{`"S"`}
	for i := 1; i < n; i++ {
		names = append(names, fmt.Sprintf(`"C%d"`, i))
	}
	var file strings.Builder
	fmt.Fprintf(&file, "version=1\ncompartments=[%s]\n", strings.Join(names, ","))
	fmt.Fprintf(&file, "transition=[{from=\"S\", to=\"C1\", rate=0.6, by=[\"C1\", %s]},\n", names[n-1])
	for i := 1; i < n; i++ {
		probability := 1 - float64(i%7)/100 // Every seventh is certain.
		fmt.Fprintf(&file, "{from=%s, to=%s, rate=%v},\n", names[i], names[(i+1)%n], probability)
	}
	file.WriteString("]")
	return File(t, "chain.toml", file.String())
}

// latticeShapes each have keys for gh, and a disease for the model lattice.
var latticeShapes = []struct{ shape, gh, disease string }{
	{
		shape:   "size=1x1",
		gh:      "infectious-steps=5 immune-steps=3 soup=true every=1",
		disease: SIRS,
	},
	{
		shape:   "size=1x70 neighborhood=moore boundary=closed",
		gh:      "infectious-steps=1 immune-steps=0 source=0,0 every=6",
		disease: SEQIJR + " init=I=20%",
	},
	{
		shape:   "size=33x2 neighborhood=moore",
		gh:      "infectious-steps=1 immune-steps=2 init=I=15%,R=10% stage=random every=1",
		disease: "disease=sis beta=1 gamma=.5",
	},
	{
		shape:   "size=1001x37 boundary=closed",
		gh:      "infectious-steps=2 immune-steps=3 soup=true every=16",
		disease: SARS + " init=I=20%",
	},
	{
		shape:   "size=2x2",
		gh:      "infectious-steps=9 immune-steps=7 soup=true every=1",
		disease: SIRS + " init=I=30%,R=30%",
	},
	{
		shape:   "size=64x9 neighborhood=moore boundary=closed",
		gh:      "infectious-steps=3 immune-steps=40 init=I=15%,R=10% stage=random every=26",
		disease: SIRS,
	},
	{
		shape:   "size=31x17 neighborhood=moore",
		gh:      "infectious-steps=70 immune-steps=57 soup=true every=1",
		disease: SEQIJR + " init=I=20%",
	},
	{
		shape:   "size=96x40 boundary=closed",
		gh:      "infectious-steps=200 immune-steps=55 soup=true every=36",
		disease: "disease=sis beta=1 gamma=.5",
	},
	{
		shape:   "size=129x3",
		gh:      "infectious-steps=4 immune-steps=0 source=0,0 every=1",
		disease: SARS + " init=I=20%",
	},
	{
		shape:   "size=512x5 neighborhood=moore boundary=closed",
		gh:      "infectious-steps=1 immune-steps=254 soup=true every=46",
		disease: SIRS + " init=I=30%,R=30%",
	},
}

// LatticePlans are the plans on which every lattice engine is held to the reference. Together they cover
// awkward sizes, both neighborhoods and boundaries, 1 to 8 planes, changes, paints and ensembles.
func LatticePlans(t testing.TB) (plans []*plan.Plan) {
	for _, keys := range latticeShapes {
		plans = append(plans,
			Plan(t, "gh steps=43 "+keys.shape+" "+keys.gh),
			Plan(t, "lattice steps=12 "+keys.shape+" "+keys.disease))
	}
	return append(plans,
		Plan(t, "gh size=70x33 infectious-steps=20 stage=13:18 init=I=30%,R2=50 steps=5"),
		Plan(t, "gh size=70x33 init=I1=20,I4=9% steps=5"),
		Plan(t, "gh size=70x33 stage=2 boundary=closed every=30 steps=100"), // It dies out between two samples.
		Plan(t, "lattice size=35x4 init=C1=10%,C200=5%,C250=20% steps=9", "disease="+Chain(t, 256)),
		Plan(t, "lattice size=37x5 steps=9"+importing, Imported(t)),
		Plan(t, "lattice size=12x9 disease=seir beta=.4 sigma=.5 gamma=.3 runs=5"),
		Plan(t, "lattice size=40x6 disease=mseirs set=beta=.5,sigma=.3,gamma=.2,xi=.1,delta=.2,mu=.1 init=M=30%,I=5 steps=15"),
		Scenario(t, `model = "lattice"
			size = "45x20"
			steps = 16
			beta = 0.5
			gamma = 1e-12
			change = [{ time = 4, beta = 0, gamma = 1 }, { time = 9, beta = 1, gamma = 0.3 }]
			paint = [{ time = 8, compartment = "I", at = ["3,3", "40,11"], radius = 1 }]`))
}

// ReedFrostPlans reach both methods of each binomial sampler, and their extremes, and have both forms of the model.
func ReedFrostPlans(t testing.TB) (plans []*plan.Plan) {
	for _, keys := range []string{
		"population=500 p=0.0045 runs=700",
		"population=1100 p=0.004 runs=70 every=3",
		"population=2e9 p=1e-9 init=I=3 runs=9",
		"population=2e9 p=0.999999999 runs=3",
		"population=9 p=1 init=R=2",
		"population=9 p=0",
		"population=9 p=.5 init=I=0 runs=2",
		"population=900 p=0.002 init=I=300 runs=40 steps=2",
		"population=1 p=.5 steps=0",
		"population=5001 p=0.0005 init=I=4,R=10% individuals=true runs=2",
		"population=70 p=1 individuals=true",
		"population=1 p=.5 individuals=true",
	} {
		plans = append(plans, Plan(t, "reedfrost "+keys))
		if !strings.Contains(keys, "individuals") {
			plans = append(plans, Plan(t, "reedfrost sampler=fast "+keys))
		}
	}
	const changed = "model = 'reedfrost'\npopulation = 400\np = 0.008\nruns = 50\nchange = [{ time = 3, p = 0.001 }]"
	return append(plans, Scenario(t, changed), Scenario(t, changed+"\nsampler = 'fast'"))
}

// NetworkPlans cover each policy, hubs, isolated nodes, lanes past the first word, changes and paints.
func NetworkPlans(t testing.TB) (plans []*plan.Plan) {
	const sir = " beta=.5 gamma=.4 "
	for _, keys := range []string{
		"network graph=er:n=120,m=150 runs=70" + sir,
		"network graph=complete:n=1" + sir,
		"network graph=complete:n=300 beta=.004 gamma=.9 init=I=30% runs=2 steps=2 quarantine=partial quarantine-factor=.5",
		"network graph=ba:n=90,m=2 runs=33 quarantine=traced quarantine-factor=.6 quarantine-steps=3 immunize=degree immunize-share=.05" + sir,
		"network graph=ws:n=80,k=4,p=.1 runs=5 quarantine=leaky quarantine-factor=.7 quarantine-steps=inf quarantine-delay=2 disease=seir sigma=.5 every=3" + sir,
		"network graph=grid:side=9 runs=3 steps=14 quarantine=partial quarantine-factor=.8 quarantine-renew=true source=4 " + SEQIJR,
		"network graph=regular:n=50,k=3 runs=3 steps=20 immunize=random immunize-share=.2 quarantine=traced quarantine-steps=0 " + SIRS,
		"gh graph=regular:n=60,k=3 stage=4 steps=40",
		"gh graph=er:n=70,m=99 soup=true infectious-steps=9 immune-steps=9 steps=8 runs=2",
		"gh graph=ba:n=99,m=2 soup=true infectious-steps=100 immune-steps=155 steps=5",
		"gh graph=ba:n=30,m=2 infectious-steps=3 immune-steps=0 steps=9",
	} {
		plans = append(plans, Plan(t, keys))
	}
	return append(plans,
		Plan(t, "network graph=er:n=50,m=90 steps=9 runs=3"+importing, Imported(t)),
		lateInfection(t),
		Plan(t, "network graph=ba:n=40,m=2 init=C1=10%,C200=5%,C250=20% steps=9 runs=2", "disease="+Chain(t, 256)),
		Scenario(t, `model = "network"
			graph = "ba:n=60,m=2"
			runs = 3
			steps = 12
			beta = 0.2
			gamma = 0.5
			quarantine = "traced"
			change = [{ time = 4, beta = 1 }]
			paint = [{ time = 0, compartment = "R", at = [2] }, { time = 6, compartment = "I", at = [2, 30] }]`),
		Scenario(t, "model = 'network'\ngraph = 'er:n=40,m=60'\nruns = 9\n"+Lingering(0.1)))
}

// Lingering returns the table of a disease in which those in H still move after the infection ends, at some rate. So a run that
// has ended must be held still.
func Lingering(rate float64) string {
	return fmt.Sprintf(`[disease]
		compartments = ["S", "I", "H", "R"]
		transition = [
			{ from = "S", to = "I", rate = 0.4, by = "I" },
			{ from = "I", to = "H", rate = 0.5 },
			{ from = "H", to = "R", rate = %g },
		]`, rate)
}

// lateInfection returns a plan whose infection and import come after thirteen other exits. The gpu back end unrolls
// only the first twelve.
func lateInfection(t testing.TB) *plan.Plan {
	var recoveries strings.Builder
	for i := range 13 {
		fmt.Fprintf(&recoveries, "{ from = 'I', to = 'R', rate = %v },\n", 0.01+float64(i)/1000)
	}
	return Scenario(t, `model = "network"
		graph = "er:n=50,m=90"
		steps = 6
		[disease]
		compartments = ["I", "R", "S"]
		transition = [`+recoveries.String()+`{ from = "S", to = "I", rate = 0.3, by = "I" }, { from = "S", to = "I", rate = 0.05 }]`)
}

// Star writes the file of a star, whose hub is node 0.
func Star(t testing.TB, leaves int) string {
	var edges strings.Builder
	for leaf := range leaves {
		fmt.Fprintln(&edges, 0, leaf+1)
	}
	return File(t, "star.txt", edges.String())
}

// DiffusionPlans cover awkward sizes, both boundaries, two layers of texels, changes and paints.
func DiffusionPlans(t testing.TB) (plans []*plan.Plan) {
	for _, keys := range []string{
		"size=1x1 diffusion=I=1 " + SIRS, "size=1x70 diffusion=S=.5,I=1 boundary=closed " + SIRS, "size=16x2 diffusion=I=2,R=1 spacing=2 " + SIRS,
		"size=37x19 diffusion=S=1,E=1,J=.1 init=I=10% " + SEQIJR,
	} {
		plans = append(plans, Plan(t, "diffusion time=1.5 "+keys))
	}
	plans = append(plans, Plan(t, "diffusion size=19x3 time=1.5 diffusion=I=1"+importing, Imported(t)))
	return append(plans, Scenario(t, `model = "diffusion"
		size = "20x9"
		time = 2
		beta = 1
		gamma = 0
		diffusion = { I = 1 }
		change = [{ time = 0.52, beta = 0, gamma = 1 }]
		paint = [{ time = 1.01, compartment = "I", at = ["1,1", "17,3"], radius = 1 }]`))
}
