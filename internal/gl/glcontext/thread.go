package glcontext

import (
	"errors"
	"runtime"
	"sync"
)

// A Thread runs calls, from any goroutine, one at a time on one OS thread. OpenGL needs that, because a context is
// bound to a thread, and Go moves goroutines between threads.
type Thread struct {
	mutex   sync.Mutex
	calls   chan func() error // calls is nil once the thread has stopped.
	results chan error
}

// ErrStopped is the error of a call to a thread that was stopped.
var ErrStopped = errors.New("the GPU back end is closed")

// NewThread starts a thread.
func NewThread() *Thread {
	calls := make(chan func() error)
	results := make(chan error)
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for call := range calls {
			results <- call()
		}
	}()
	return &Thread{calls: calls, results: results}
}

// Do runs a call and waits for it.
func (t *Thread) Do(call func() error) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.calls == nil {
		return ErrStopped
	}
	t.calls <- call
	return <-t.results
}

// Stop runs a last call and ends the thread. Stopping again does nothing.
func (t *Thread) Stop(last func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.calls == nil {
		return
	}
	t.calls <- func() error {
		last()
		return nil
	}
	_ = <-t.results //nolint:staticcheck // The result is the nil above.
	close(t.calls)
	t.calls = nil
}
