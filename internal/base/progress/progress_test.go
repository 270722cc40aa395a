package progress

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"
)

// A batch job's standard error is a log file, which a bar would fill with its redrawing.
func TestABarWritesNothingToAFile(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	stderr := os.Stderr
	os.Stderr = log
	defer func() { os.Stderr = stderr }()

	bar := Bar{began: time.Now().Add(-time.Hour)}
	bar.Set("runs", 1, 2)
	bar.Clear()

	written, err := os.ReadFile(log.Name())
	if err != nil || len(written) != 0 {
		t.Errorf("the file holds %q, with the error %v", written, err)
	}
	if !reflect.DeepEqual(bar, Bar{}) {
		t.Errorf("a cleared bar is %+v, and so not ready for other work", bar)
	}
}
