package progress

import (
	"testing"
	"time"
)

func TestWorkThatWasDoneBeforeDoesNotCountTowardThePace(t *testing.T) {
	start := time.Unix(1000, 0)
	var e estimate
	check := func(seconds int, done, total float64, want string) {
		t.Helper()
		now := start.Add(time.Duration(seconds) * time.Second)
		e.report(now, done, total)
		if got := e.words(now); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	check(0, 900, 1000, "0s so far")
	check(10, 910, 1000, "10s so far, about 1m30s left")
	check(11, 0, 50, "0s so far") // Other work begins.
	check(13, 10, 50, "2s so far, about 8s left")
	check(14, 0, 0, "0s so far")
	check(20, 5, 0, "6s so far")
}
