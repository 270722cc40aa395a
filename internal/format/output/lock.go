package output

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// A Lock is an advisory lock that keeps other processes from a file that is replaced again and again, as a
// checkpoint is. The system releases it if the process dies. A nil Lock holds nothing.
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
	const attempts = 3
	for range attempts {
		lock := flock.New(name, flock.SetPermissions(0o666))
		locked, err := lock.TryLock()
		if err != nil {
			_ = os.Remove(name) // The attempt may have made the file.
			break
		}
		if !locked {
			return nil, fault.At(path, "another epigpu is working on this file; wait for it to end, or choose another")
		}
		if isCurrent(lock) {
			return &Lock{lock}, nil
		}
		_ = lock.Close() // The last holder has just removed this file, so a lock on it keeps nobody out.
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
	err := os.Remove(l.held.Path())
	_ = l.held.Close() // Nothing was written to it.
	if err != nil {
		_ = os.Remove(l.held.Path()) // Windows removes a file only once it is closed.
	}
}
