package glcontext

import (
	"cmp"
	"os"
	"slices"
	"strconv"
	"strings"
)

// VisibleVariable names the environment variable by which Slurm, and users of CUDA and HIP, give a process its GPUs.
// EGL pays no heed to it.
const VisibleVariable = "CUDA_VISIBLE_DEVICES"

// Visible returns the hardware sources that the process may use, in the order that VisibleVariable gives. It also
// reports whether that is set.
func Visible(hardware []Source) (visible []Source, isLimited bool) {
	list, isLimited := os.LookupEnv(VisibleVariable)
	if !isLimited {
		return hardware, false
	}
	entries := strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
	// As in CUDA, the list ends at the first entry that cannot name a device, such as -1.
	if end := slices.IndexFunc(entries, isNoDevice); end >= 0 {
		entries = entries[:end]
	}
	numbered := numberedAsInCUDA(hardware)
	// NVIDIA's driver applies the variable itself, with its UUIDs, and then numbers only the devices that are listed.
	if len(numbered) > 0 && numbered[0].CUDA != nil && len(numbered) <= len(entries) {
		return numbered, true
	}
	var taken []int
	for _, entry := range entries {
		// It also ends at the first that names no further one.
		number, err := strconv.Atoi(entry)
		if err != nil || number >= len(numbered) || slices.Contains(taken, number) {
			break
		}
		taken = append(taken, number)
		visible = append(visible, numbered[number])
	}
	return visible, true
}

// isNoDevice reports whether an entry is neither a number nor a UUID.
func isNoDevice(entry string) bool {
	_, err := strconv.ParseUint(entry, 10, 0)
	return err != nil && !strings.HasPrefix(entry, "GPU-") && !strings.HasPrefix(entry, "MIG-")
}

// numberedAsInCUDA returns the devices that the variable counts, in order. Those are NVIDIA's if there are any. Where
// the driver gives no numbers, they go by their addresses, as Slurm's do.
func numberedAsInCUDA(hardware []Source) []Source {
	inCUDA := slices.DeleteFunc(slices.Clone(hardware), func(s Source) bool { return s.CUDA == nil })
	if len(inCUDA) > 0 {
		slices.SortFunc(inCUDA, func(a, b Source) int { return cmp.Compare(*a.CUDA, *b.CUDA) })
		return inCUDA
	}
	counted := slices.DeleteFunc(slices.Clone(hardware), func(s Source) bool { return !s.NVIDIA })
	if len(counted) == 0 {
		counted = slices.Clone(hardware)
	}
	slices.SortStableFunc(counted, func(a, b Source) int { return cmp.Compare(a.Address, b.Address) })
	return counted
}
