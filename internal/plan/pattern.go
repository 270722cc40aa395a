package plan

import (
	"fmt"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// A Golly pattern carries a rule, a size and a boundary. They fill in the keys that the scenario leaves
// out, so that the planned scenario holds them all, and planning it again gives the same run.

// A GollyRule describes a model that Golly can run too. It is the zero value for any other.
type GollyRule struct {
	// Dynamics is the rule, apart from its neighborhood.
	Dynamics statefile.Dynamics
	// Title is how the first release began the title of a state that it saved under this rule.
	Title string
	// Flags lists the flags that give the rule, each followed by a comma and a space.
	Flags string
}

// OpenPattern returns the pattern that the scenario loads into a lattice, or nil if it loads none.
func (p *Plan) OpenPattern() (*statefile.Pattern, error) {
	s := p.Scenario
	if !statefile.IsPattern(s.Load) || s.Graph != "" {
		return nil, nil
	}
	pattern, err := statefile.OpenPattern(s.Load)
	if err == nil && p.FollowsFirstRules() {
		pattern = pattern.AsFirstRead()
	}
	return pattern, err
}

// Adopt gives a key the pattern's value, unless the scenario has its own. It notes a difference.
func Adopt[T comparable](p *Plan, key string, value *T, given bool, theirs T) {
	switch {
	case !given:
		*value = theirs
	case *value != theirs:
		p.noteOverruled(key, fmt.Sprint(*value), fmt.Sprint(theirs))
	}
}

// noteOverruled remarks that the scenario's value of a key takes the place of the pattern's.
func (p *Plan) noteOverruled(key, ours, theirs string) {
	s := p.Scenario
	p.Notef("%s: %s takes the place of %s, which %s gives", s.Origin(key), ours, theirs, s.Load)
}

// NotePattern adds a remark on the pattern.
func (p *Plan) NotePattern(format string, args ...any) {
	p.Notes = append(p.Notes, p.Scenario.Load+": "+fmt.Sprintf(format, args...))
}

// adoptForDisease takes what a pattern says of the neighbors, if a disease made it.
func (p *Plan) adoptForDisease(pattern *statefile.Pattern) {
	if pattern == nil || pattern.Rule == "" {
		return
	}
	switch {
	case !pattern.Placeholder:
		p.NotePattern("its rule %.100q is not used, as the cells follow the disease; epigpu run gh runs Golly's rules", pattern.Rule)
	case p.Structure == Lattice:
		p.AdoptNeighborhood(pattern.Dynamics)
	}
}

// AdoptNeighborhood takes the neighborhood of a pattern that has one.
func (p *Plan) AdoptNeighborhood(d statefile.Dynamics) {
	s := p.Scenario
	if d.Neighborhood != "" {
		Adopt(p, "neighborhood", &s.Neighborhood, s.Neighborhood != "", d.Neighborhood)
	}
}

// adoptBounds takes the size and the boundary from a pattern, and refuses a grid that no lattice is.
func (p *Plan) adoptBounds(pattern *statefile.Pattern, golly GollyRule) error {
	s, b := p.Scenario, pattern.Bounds
	unboundedPlane := b == statefile.Bounds{}
	runsAsInGolly := golly != GollyRule{} && pattern.Dynamics.Infectious != 0
	infinite := runsAsInGolly && (b.Width == 0 || b.Height == 0)
	// Whoever gives the plane a boundary means it to have edges.
	widen := infinite && s.Width == 0 && (!unboundedPlane || s.Boundary == "")

	switch {
	case b.Foreign != "" && s.Boundary == "":
		return fault.At(s.Load, "the rule %.100q is on %s, which %s cannot run; to run these cells all the same, "+
			"give --boundary wrap or closed", pattern.Rule, b.Foreign, s.Model)
	case b.Foreign != "":
		p.noteOverruled("boundary", string(s.Boundary), b.Foreign)
	case b.Boundary != "" && pattern.FirstTitle == "":
		Adopt(p, "boundary", &s.Boundary, s.Boundary != "", b.Boundary)
	}
	resized := b.Width != 0 && b.Width != s.Width || b.Height != 0 && b.Height != s.Height
	if s.Width != 0 && resized {
		p.noteOverruled("size", fmt.Sprintf("%dx%d", s.Width, s.Height), fmt.Sprintf("%dx%d", b.Width, b.Height))
	}
	if widen {
		return p.widen(pattern)
	}
	if infinite {
		p.NotePattern("its grid is unbounded in Golly, and here has edges, which change the run once it reaches them; " +
			"leave out --size and --boundary to keep them out of reach")
	}
	return nil
}

// widen makes an infinite side so long that its ends cannot matter: excitation moves one cell a step.
func (p *Plan) widen(pattern *statefile.Pattern) (err error) {
	s := p.Scenario
	s.Width, s.Height, err = pattern.Size(p.Steps)
	if err != nil {
		return err
	}
	if err := planes.CheckSize(s.Width, s.Height); err != nil {
		return fault.At(s.Load, "its grid is unbounded, and with room for %d steps %v; give --size, or fewer --steps", p.Steps, err)
	}
	if s.Boundary == "" {
		s.Boundary = model.Closed
	}
	p.NotePattern("its grid is unbounded in Golly; it runs on %dx%d cells, whose edges it cannot pass by step %d; --size gives others",
		s.Width, s.Height, p.Steps)
	return nil
}

// noteFirstPattern remarks on a run that does not go on as the one that the first release saved. Such a
// file has no rule, and gives only its cells and its size, as it did in that release.
func (p *Plan) noteFirstPattern(pattern *statefile.Pattern, golly GollyRule) {
	s := p.Scenario
	title := pattern.FirstTitle
	if title == "" {
		return
	}
	sameRule := strings.HasPrefix(title, golly.Title)
	sameGeometry := strings.Contains(title, fmt.Sprintf(" cells, %s, %s;", s.Neighborhood, s.Boundary))
	if sameRule && sameGeometry {
		return
	}
	flags := golly.Flags + "--neighborhood and --boundary"
	p.NotePattern("it was saved from %.200q, but gives only its cells; to go on in the same way, give %s", title, flags)
}
