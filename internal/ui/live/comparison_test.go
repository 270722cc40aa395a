package live

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestBackEndsThatAgreeShowNoDifference(t *testing.T) {
	for _, keys := range []string{
		"gh size=70x6 soup=true",
		"diffusion size=9x4 diffusion=I=1" + sirs,
		"network graph=grid:side=5" + sirs,
	} {
		f := frameAt(t, simulate(t, testkit.Plan(t, keys), cpuBackend(), referenceBackend()), 5)
		if len(f.Pictures) != 3 || len(f.Devices) != 2 || strings.Contains(f.Remark, "proves nothing") {
			t.Fatalf("%s has %d pictures, the devices %v and the remark %q", keys, len(f.Pictures), f.Devices, f.Remark)
		}
		for i, want := range []string{"cpu: ", "reference: ", "difference: none"} {
			if !strings.HasPrefix(f.Pictures[i].Caption, want) {
				t.Errorf("%s: caption %d is %q, want %q", keys, i, f.Pictures[i].Caption, want)
			}
		}
	}
}

func TestAComparisonOfOneEngineSaysThatItProvesNothing(t *testing.T) {
	for _, keys := range []string{"ode population=50", "mixed population=50 runs=1", "mixed population=50 runs=9", "metapop graph=cities:n=4"} {
		f := frameAt(t, simulate(t, testkit.Plan(t, keys+" beta=.6 gamma=.2"), cpuBackend(), referenceBackend()), 2)
		if !strings.Contains(f.Remark, "proves nothing") {
			t.Errorf("%s has the remark %q", keys, f.Remark)
		}
	}
}

func TestAComparisonMarksTheSitesThatDiffer(t *testing.T) {
	// R is state 2, so it differs from S only in the second bit plane. Cell 66 is in the second word of its row.
	for keys, sites := range map[string][]Site{
		"lattice size=70x4":                 {{X: 3, Y: 0}, {X: 66, Y: 3}},
		"diffusion size=70x4 diffusion=I=1": {{X: 3, Y: 0}, {X: 66, Y: 3}},
		"network graph=grid:side=4":         {{X: 2}, {X: 11}},
	} {
		s := simulate(t, testkit.Plan(t, keys+" init=I=0 beta=.5 gamma=.5"), cpuBackend(), referenceBackend())
		for _, site := range sites {
			painted, err := s.Plan.WithPaint(model.Paint{Compartment: "R", At: []string{s.Plan.PlaceKey(site.X, site.Y)}})
			testkit.OK(t, err)
			s.Plan = painted
		}
		testkit.OK(t, s.source.(*comparison).second.follow(s.Plan)) // The first back end is not told.
		difference := frameAt(t, s, 0).Pictures[2]
		if got := markedSites(difference); !slices.Equal(got, sites) || difference.Caption != "DIFFERENCE: 2 places" {
			t.Errorf("%s: %v are marked, under the caption %q", keys, got, difference.Caption)
		}
	}
}

func TestADifferenceIsKeptFromFrameToFrame(t *testing.T) {
	p := testkit.Plan(t, "lattice size=1100x700 init=I=0 beta=.5 gamma=.5")
	s := simulate(t, p, cpuBackend(), cpuBackend())
	both := s.source.(*comparison)
	// paint puts a cell of one back end in R, and returns the difference then.
	paint := func(on source, p *plan.Plan, at string) (*plan.Plan, Picture) {
		painted, err := p.WithPaint(model.Paint{Compartment: "R", At: []string{at}})
		testkit.OK(t, err)
		testkit.OK(t, on.follow(painted))
		return painted, frameAt(t, s, 0).Pictures[2]
	}
	frameAt(t, s, 0)
	second, _ := paint(both.second, p, "900,10")
	_, difference := paint(both.second, second, "5,600")
	if got := markedSites(difference); !slices.Equal(got, []Site{{X: 900, Y: 10}, {X: 5, Y: 600}}) {
		t.Errorf("%v are marked", got)
	}
	_, difference = paint(both.source, p, "900,10")
	if got := markedSites(difference); !slices.Equal(got, []Site{{X: 5, Y: 600}}) || difference.Caption != "DIFFERENCE: 1 place" {
		t.Errorf("%v are marked, under the caption %q", got, difference.Caption)
	}
}

func markedSites(difference Picture) (sites []Site) {
	if difference.Graph != nil {
		for v, nodeColor := range difference.Graph.Colors {
			if nodeColor == unequalColor {
				sites = append(sites, Site{X: v})
			}
		}
		return sites
	}
	for y := range difference.Grid.Height {
		for x := range difference.Grid.Width {
			if difference.Colors[difference.Grid.At(x, y)] == unequalColor {
				sites = append(sites, Site{X: x, Y: y})
			}
		}
	}
	return sites
}

func TestAComparisonOfChartsGoesByTheDigests(t *testing.T) {
	const keys = "reedfrost population=30 runs=20 p=%v"
	s := simulate(t, testkit.Plan(t, fmt.Sprintf(keys, 0.06)), cpuBackend(), referenceBackend())
	f := frameAt(t, s, 10)
	if len(f.Charts) != 2 || !strings.HasPrefix(f.Charts[0].Title, "cpu: ") || !strings.HasSuffix(f.Charts[1].Title, "difference: none") {
		t.Errorf("the charts are %+v", f.Charts)
	}
	if strings.Contains(f.Remark, "proves nothing") {
		t.Errorf("Reed-Frost has a reference of its own, and the remark %q", f.Remark)
	}

	other := simulate(t, testkit.Plan(t, fmt.Sprintf(keys, 0.01)), referenceBackend())
	both := s.source.(*comparison)
	both.second, other.source = other.source, both.second
	if title := frameAt(t, s, 20).Charts[1].Title; !strings.HasSuffix(title, "the digests DIFFER") {
		t.Errorf("with two values of p, the title is %q", title)
	}
}
