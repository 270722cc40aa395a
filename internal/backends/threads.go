package backends

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"

	"github.com/epigpu/epigpu/internal/format/text"
)

// HonorSlurm keeps the whole process to the CPUs of its Slurm task, or to the threads that the user chose,
// if not 0. Slurm need not bind a task to its CPUs, and Go would then take all of the node's.
func HonorSlurm(threads int, warn func(string)) {
	value := os.Getenv("SLURM_CPUS_PER_TASK")
	if value == "" {
		return
	}
	cpus, err := text.Int(value)
	if threads == 0 && (err != nil || cpus < 1) {
		warn(fmt.Sprintf("note: SLURM_CPUS_PER_TASK is %q, which is no number of CPUs; --threads gives one", value))
		return
	}
	if os.Getenv("GOMAXPROCS") != "" { // the user's own limit stands if it is lower
		cpus = min(cpus, runtime.GOMAXPROCS(0))
	}
	threads = cmp.Or(threads, min(cpus, MaxThreads))
	runtime.GOMAXPROCS(threads)
	// Mesa's software driver has threads of its own.
	if os.Getenv("LP_NUM_THREADS") == "" {
		_ = os.Setenv("LP_NUM_THREADS", strconv.Itoa(threads)) // the name is a valid one
	}
}
