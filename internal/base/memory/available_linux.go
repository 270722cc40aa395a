package memory

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// available returns the bytes that can still be allocated: the least of what the machine, the control groups and the
// process's own limits have left. Here and below, math.MaxInt means that no limit is known.
func available() int {
	return min(leftOnMachine("/proc/meminfo"), leftInControlGroups("/proc/self/cgroup", "/sys/fs/cgroup"), leftWithinLimits())
}

// leftOnMachine returns the free memory and swap space that a file in the format of /proc/meminfo reports.
func leftOnMachine(meminfo string) int {
	kilobytes, known := readNumber(meminfo, "MemAvailable:")
	if !known {
		return math.MaxInt
	}
	swapKilobytes, _ := readNumber(meminfo, "SwapFree:")
	return (kilobytes + swapKilobytes) * 1024
}

// leftInControlGroups returns the least that is left in the process's control group (cgroup v2) or in any above it,
// which is how containers and Slurm limit memory. The file membership names the group, which is a folder under root.
func leftInControlGroups(membership, root string) int {
	content, err := os.ReadFile(membership)
	if err != nil {
		return math.MaxInt
	}
	_, group, _ := strings.Cut(string(content), "0::")
	group = strings.TrimSpace(group)
	free := math.MaxInt
	for {
		folder := filepath.Join(root, group)
		if limit, limited := readNumber(filepath.Join(folder, "memory.max"), ""); limited {
			// Only anonymous memory counts as used, because the kernel can drop cached files.
			used, _ := readNumber(filepath.Join(folder, "memory.stat"), "anon ")
			free = min(free, limit-used)
		}
		if len(group) <= 1 { // This is the root, "/".
			return free
		}
		group = filepath.Dir(group)
	}
}

// leftWithinLimits returns what the process's own limits, as set by ulimit -v and -d, have left.
func leftWithinLimits() int {
	return min(leftWithin(syscall.RLIMIT_AS, "VmSize:"), leftWithin(syscall.RLIMIT_DATA, "VmData:"))
}

// leftWithin returns what is left of one resource limit, given the label of its use in /proc/self/status.
func leftWithin(resource int, label string) int {
	const spare = 192 << 20 // Go reserves address space in large pieces.
	var limit syscall.Rlimit
	err := syscall.Getrlimit(resource, &limit)
	if err != nil || limit.Cur >= math.MaxInt {
		return math.MaxInt
	}
	usedKilobytes, _ := readNumber("/proc/self/status", label)
	return int(limit.Cur) - usedKilobytes*1024 - spare
}

// readNumber returns the whole number that follows a label in a file, and whether there is one.
func readNumber(path, label string) (int, bool) {
	content, _ := os.ReadFile(path) // A file that cannot be read has no number.
	_, after, _ := strings.Cut(string(content), label)
	words := strings.Fields(after)
	if len(words) == 0 {
		return 0, false
	}
	n, err := strconv.Atoi(words[0])
	return n, err == nil
}
