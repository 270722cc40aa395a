package sweep

import (
	"errors"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
)

func FuzzParseAxis(f *testing.F) {
	for _, spec := range []string{"beta=0:1:0.1", "a+b=1:-1:-.5,7", "init.R=0%:50%:10%", "graph=ba:n=9,m=2;er:n=9,m=9", "p=1e-9:1e-8:1e-9", "p=1:1:0"} {
		f.Add(spec)
	}
	f.Fuzz(func(t *testing.T, spec string) {
		a, err := ParseAxis(spec)
		if err != nil {
			if !errors.Is(err, fault.ErrInput) {
				t.Errorf("%v is not marked as bad input", err)
			}
			return
		}
		if n := len(a.Values); n == 0 || n > MaxPoints || slices.Contains(a.Values, "") || a.numbers() != nil && len(a.numbers()) != n {
			t.Errorf("%q gives %q", spec, a.Values)
		}
	})
}
