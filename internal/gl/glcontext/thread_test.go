package glcontext_test

import (
	"errors"
	"runtime"
	"sync"
	"testing"

	"github.com/epigpu/epigpu/internal/gl/glcontext"
)

func TestCallsRunOneAtATimeAndEachGetsItsOwnError(t *testing.T) {
	const (
		callers = 8
		calls   = 50
	)
	thread := glcontext.NewThread()
	defer thread.Stop(func() {})
	count := 0
	var group sync.WaitGroup
	for range callers {
		group.Go(func() {
			own := errors.New("the caller's own")
			for range calls {
				err := thread.Do(func() error {
					seen := count
					runtime.Gosched() // A call that overlapped this one would lose a count here.
					count = seen + 1
					return own
				})
				if !errors.Is(err, own) {
					t.Error("a caller got another's result")
				}
			}
		})
	}
	group.Wait()
	if count != callers*calls {
		t.Errorf("counted %d calls, want %d", count, callers*calls)
	}
}

func TestAStoppedThreadRunsNothingMore(t *testing.T) {
	thread := glcontext.NewThread()
	ran := 0
	thread.Stop(func() { ran++ })
	thread.Stop(func() { ran++ })
	err := thread.Do(func() error {
		ran++
		return nil
	})
	if ran != 1 || !errors.Is(err, glcontext.ErrStopped) {
		t.Errorf("%d calls ran, and Do gave the error %v", ran, err)
	}
}
