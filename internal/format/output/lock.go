package output

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// A Lock keeps other processes from a file that is replaced again and again. The system releases it if the
// process dies. A nil Lock holds nothing.
type Lock struct{ held *flock.Flock }

// TakeLock refuses a path that another process has locked. The lock is on a file beside the path, since each
// replacement would drop one on the path itself. Where locks do not work, as on some network file systems, the
// work goes on without one.
func TakeLock(path string) (*Lock, error) {
	target, special := resolve(path)
	if special {
		return nil, nil
	}
	name := filepath.Join(filepath.Dir(target), strings.TrimSuffix(temporaryPrefix(target), "-")+".lock")
	for range 3 {
		lock := flock.New(name, flock.SetPermissions(0o666))
		locked, err := lock.TryLock()
		if err != nil {
			_ = os.Remove(name) // if it was made
			break
		}
		if !locked {
			return nil, fault.At(path, "another epigpu is working on this file; wait for it to end, or choose another")
		}
		if isCurrent(lock) {
			return &Lock{lock}, nil
		}
		_ = lock.Close() // its last holder has just removed it
	}
	return nil, nil
}

// isCurrent reports whether the file that is locked still has its name.
func isCurrent(lock *flock.Flock) bool {
	held, err := lock.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(lock.Path())
	return err == nil && os.SameFile(held, named)
}

// Release gives the lock up, and removes its file.
func (l *Lock) Release() {
	if l == nil {
		return
	}
	// Removing it first leaves no moment at which two processes could each hold a file of that name.
	stillThere := os.Remove(l.held.Path()) != nil
	_ = l.held.Close() // nothing was written to it
	if stillThere {
		_ = os.Remove(l.held.Path()) // Windows removes no open file
	}
}
