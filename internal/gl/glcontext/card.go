package glcontext

import (
	"io/fs"
	"path"
	"regexp"
	"strings"
)

// A Kind says whether a GPU has memory of its own. The kinds are in order of preference.
type Kind int

// These are the kinds.
const (
	Discrete Kind = iota - 1
	UnknownKind
	Integrated
)

// A Card describes a hardware device that has not been opened.
type Card struct {
	Kind Kind
	// Address is the device's on the PCI bus, or empty if it is not known.
	Address string
	// NVIDIA marks a device of NVIDIA's own driver. If that gives the device a number in CUDA, CUDA has it.
	NVIDIA bool
	CUDA   *int
}

// readCard describes the device of a DRM node, such as /dev/dri/card0, from Linux's /sys. It also returns the name of
// its driver in the kernel. What it cannot find stays unknown.
func readCard(sys fs.FS, node string) (card Card, driver string) {
	folder := path.Join("class/drm", path.Base(node), "device")
	properties, _ := fs.ReadFile(sys, path.Join(folder, "uevent"))
	for _, line := range strings.Fields(string(properties)) {
		switch key, value, _ := strings.Cut(line, "="); key {
		case "DRIVER":
			driver = value
		case "PCI_SLOT_NAME":
			card.Address = value
		}
	}
	switch driver {
	case "nvidia", "nouveau":
		card.Kind = Discrete
	case "i915", "xe":
		// Intel's integrated graphics is always device 2 of the first bus.
		card.Kind = kindIf(strings.HasSuffix(card.Address, ":00:02.0"))
	case "amdgpu":
		// Only memory on a card has a maker, though not every card names it.
		if _, err := fs.Stat(sys, path.Join(folder, "mem_info_vram_vendor")); err == nil {
			card.Kind = Discrete
		}
	}
	return card, driver
}

func kindIf(integrated bool) Kind {
	if integrated {
		return Integrated
	}
	return Discrete
}

var (
	intelName         = regexp.MustCompile(`(?i)\bintel\b`)
	discreteIntelName = regexp.MustCompile(`(?i)\b(DG[12]|BMG|[AB]\d{2,3}M?)\b`)
	// These are the names of the chips under Mesa, and then those of the products under AMD's own driver.
	integratedAMDName = regexp.MustCompile(`(?i)\b(kaveri|kabini|carrizo|stoney|raven2?|renoir|vangogh|rembrandt|yellow_carp|raphael\w*|` +
		`mendocino|phoenix2?|gfx103[567]|gfx1103\w*|gfx115\d)\b|Radeon(\(TM\))? (Vega \d+ |\d{3,4}[MS] )?Graphics$`)
)

// KindOf tells the kind of a hardware GPU from the name of its renderer, since OpenGL has no query for it.
func KindOf(renderer string) Kind {
	if intelName.MatchString(renderer) {
		return kindIf(!discreteIntelName.MatchString(renderer))
	}
	return kindIf(integratedAMDName.MatchString(renderer))
}
