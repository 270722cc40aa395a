package plan

import (
	"fmt"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Errorf reports a mistake in the value of a key.
func (p *Plan) Errorf(key, format string, args ...any) error {
	return fault.At(p.Scenario.Origin(key), format, args...)
}

// An Infeasible is the error for values that are each allowed, but that cannot hold together, as when the immunized leave no
// room for a first case. A sweep leaves such a point empty.
type Infeasible struct{ error }

// Unwrap returns the error that names the key and the reason.
func (e Infeasible) Unwrap() error { return e.error }

// Infeasiblef reports a value that the rest of the scenario has no room for.
func (p *Plan) Infeasiblef(key, format string, args ...any) error {
	return Infeasible{p.Errorf(key, format, args...)}
}

// An Ignored is the error for a key that the rest of the scenario leaves with nothing to do.
type Ignored struct {
	error
	Key string
	// InFile says that a file gave the key, and not a flag.
	InFile bool
}

// Note tells the user that the key was passed over, as one of a file with other variants may be.
func (e Ignored) Note() string { return e.Error() + "; it is left to the other variants" }

// Unwrap returns the error that names the key and the reason.
func (e Ignored) Unwrap() error { return e.error }

// Ignoredf reports a key that would be ignored.
func (p *Plan) Ignoredf(key, format string, args ...any) error {
	return Ignored{error: p.Errorf(key, format, args...), Key: key, InFile: p.InFile(key)}
}

// A Presence says whether a scenario has a key.
type Presence struct {
	key   string
	given bool
}

// Given returns the Presence of a key.
func Given(key string, given bool) Presence { return Presence{key, given} }

// RefuseAny reports the first of some keys that is given, as one that would be ignored for a reason.
func (p *Plan) RefuseAny(reason string, keys ...Presence) error {
	for _, key := range keys {
		if key.given {
			return p.Ignoredf(key.key, "%s", reason)
		}
	}
	return nil
}

// InFile reports whether a file gave a key, and not a flag.
func (p *Plan) InFile(key string) bool { return !strings.HasPrefix(p.Scenario.Origin(key), "--") }

// Notef adds a remark for the user.
func (p *Plan) Notef(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}
