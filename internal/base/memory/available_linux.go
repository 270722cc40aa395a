package memory

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// available returns the least of what the machine, the control group and the process's limits have left.
func available() int {
	free := math.MaxInt
	if kilobytes, known := number("/proc/meminfo", "MemAvailable:"); known {
		swap, _ := number("/proc/meminfo", "SwapFree:")
		free = (kilobytes + swap) << 10
	}
	if listed, err := os.ReadFile("/proc/self/cgroup"); err == nil {
		_, group, _ := strings.Cut(string(listed), "0::")
		for group = strings.TrimSpace(group); ; group = filepath.Dir(group) {
			folder := filepath.Join("/sys/fs/cgroup", group)
			if limit, limited := number(filepath.Join(folder, "memory.max"), ""); limited {
				used, _ := number(filepath.Join(folder, "memory.stat"), "anon ")
				free = min(free, limit-used)
			}
			if len(group) <= 1 {
				break
			}
		}
	}
	return min(free, withinLimits())
}

// withinLimits returns what the process's own limits, as set by ulimit, have left.
func withinLimits() int {
	free := math.MaxInt
	for resource, usage := range map[int]string{syscall.RLIMIT_AS: "VmSize:", syscall.RLIMIT_DATA: "VmData:"} {
		const spare = 192 << 20 // Go reserves address space in large pieces
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt {
			kilobytes, _ := number("/proc/self/status", usage)
			free = min(free, int(limit.Cur)-kilobytes<<10-spare)
		}
	}
	return free
}

// number returns the number after a label in a file.
func number(path, label string) (int, bool) {
	content, _ := os.ReadFile(path) // no file, no number
	_, after, _ := strings.Cut(string(content), label)
	words := strings.Fields(after)
	if len(words) == 0 {
		return 0, false
	}
	n, err := strconv.Atoi(words[0])
	return n, err == nil
}
