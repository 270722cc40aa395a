package memory

import (
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"syscall"
	"testing"
	"testing/fstest"
)

// folderOf makes a temporary folder that holds files with the given contents.
func folderOf(t *testing.T, contents map[string]string) string {
	t.Helper()
	files := fstest.MapFS{}
	for name, content := range contents {
		files[name] = &fstest.MapFile{Data: []byte(content)}
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, files); err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestTheMachineHasItsFreeMemoryAndSwap(t *testing.T) {
	folder := folderOf(t, map[string]string{
		"swap":    "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable:    3000 kB\nSwapTotal: 800 kB\nSwapFree:  500 kB\n",
		"no-swap": "MemAvailable: 3000 kB\n",
		"unknown": "MemTotal: 9000 kB\n",
	})
	for name, want := range map[string]int{"swap": 3500 * 1024, "no-swap": 3000 * 1024, "unknown": math.MaxInt, "missing": math.MaxInt} {
		if got := leftOnMachine(filepath.Join(folder, name)); got != want {
			t.Errorf("%s: %d bytes are left, want %d", name, got, want)
		}
	}
}

func TestTheTightestControlGroupCounts(t *testing.T) {
	folder := folderOf(t, map[string]string{
		"in-task": "0::/job/step/task\n",
		"in-root": "0::/\n",

		"groups/memory.max":               "9000\n",
		"groups/memory.stat":              "anon 1000\nfile 7000\n",
		"groups/job/memory.max":           "5000\n",
		"groups/job/memory.stat":          "anon 900\nfile 4000\ninactive_anon 7\n",
		"groups/job/step/memory.max":      "max\n",
		"groups/job/step/task/memory.max": "4500\n",
	})
	for name, want := range map[string]int{"in-task": 5000 - 900, "in-root": 9000 - 1000, "missing": math.MaxInt} {
		if got := leftInControlGroups(filepath.Join(folder, name), filepath.Join(folder, "groups")); got != want {
			t.Errorf("%s: %d bytes are left, want %d", name, got, want)
		}
	}
}

func TestAnExabyteIsRefusedAndAMegabyteIsNot(t *testing.T) {
	for bytes, fits := range map[int]bool{1e6: true, 1e18: false} {
		for _, err := range []error{Check(bytes), CheckPieces(bytes), CheckLattice(bytes, 10, 10)} {
			if (err == nil) != fits {
				t.Errorf("%d bytes give the error %v", bytes, err)
			}
		}
	}
}

func TestALimitOfTheProcessCounts(t *testing.T) {
	const room = 1 << 30
	usedKilobytes, _ := readNumber("/proc/self/status", "VmData:")
	limit := uint64(usedKilobytes*1024 + room)
	var before syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_DATA, &before); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: limit, Max: before.Max}); err != nil {
		t.Fatal(err)
	}
	heapLimit := debug.SetMemoryLimit(-1)
	t.Cleanup(func() {
		debug.SetMemoryLimit(heapLimit)
		if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &before); err != nil {
			t.Error(err)
		}
	})

	if left := leftWithinLimits(); left < room/2 || left > room-128<<20 {
		t.Errorf("%d bytes are left, want about %d less the spare 192 MiB", left, room)
	}
	if Check(room) == nil {
		t.Error("an allocation that leaves nothing spare is accepted")
	}
	LimitHeap()
	if got := debug.SetMemoryLimit(-1); got > room/2 {
		t.Errorf("the heap may take %d bytes, want at most half of %d", got, room)
	}
}
