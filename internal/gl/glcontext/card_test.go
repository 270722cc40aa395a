package glcontext

import (
	"testing"
	"testing/fstest"
)

func TestCardsAreReadFromSys(t *testing.T) {
	uevent := func(driver, address string) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte("DRIVER=" + driver + "\nPCI_CLASS=30000\nPCI_SLOT_NAME=" + address + "\n")}
	}
	sys := fstest.MapFS{
		"class/drm/card0/device/uevent":               uevent("i915", "0000:00:02.0"),
		"class/drm/card1/device/uevent":               uevent("i915", "0000:03:00.0"),
		"class/drm/card2/device/uevent":               uevent("amdgpu", "0000:04:00.0"),
		"class/drm/card2/device/mem_info_vram_vendor": {},
		"class/drm/card3/device/uevent":               uevent("amdgpu", "0000:05:00.0"),
		"class/drm/card4/device/uevent":               uevent("nvidia", "0000:01:00.0"),
	}
	for node, want := range map[string]Card{
		"/dev/dri/card0": {Kind: Integrated, Address: "0000:00:02.0"},
		"/dev/dri/card1": {Kind: Discrete, Address: "0000:03:00.0"},
		"/dev/dri/card2": {Kind: Discrete, Address: "0000:04:00.0"},
		"/dev/dri/card3": {Address: "0000:05:00.0"},
		"/dev/dri/card4": {Kind: Discrete, Address: "0000:01:00.0"},
		"":               {},
	} {
		if got, _ := readCard(sys, node); got != want {
			t.Errorf("%q is %+v, want %+v", node, got, want)
		}
	}
}

func TestKindsAreToldFromNames(t *testing.T) {
	for name, want := range map[string]Kind{
		"NVIDIA GeForce RTX 3060/PCIe/SSE2":                      Discrete,
		"AMD Radeon Graphics (navi21, LLVM 15.0.6, DRM 3.49)":    Discrete,
		"AMD Radeon RX 6600":                                     Discrete,
		"Mesa Intel(R) Arc(tm) A770 Graphics (DG2)":              Discrete,
		"AMD Radeon Graphics (rembrandt, LLVM 15.0.6, DRM 3.49)": Integrated,
		"AMD Radeon(TM) Graphics":                                Integrated,
		"AMD Radeon 780M Graphics":                               Integrated,
		"Mesa Intel(R) Xe Graphics (TGL GT2)":                    Integrated,
		"Intel(R) UHD Graphics 630":                              Integrated,
	} {
		if got := KindOf(name); got != want {
			t.Errorf("%s is of the kind %d, want %d", name, got, want)
		}
	}
}

func TestTheVariableChoosesAndOrdersDevices(t *testing.T) {
	card := func(name string, c Card) Source { return Source{Via: name, Card: c} }
	amd := []Source{card("b", Card{Address: "2"}), card("a", Card{Address: "1"}), card("c", Card{Address: "3"})}
	laptop := []Source{card("i", Card{Address: "0"}), card("n", Card{Address: "1", NVIDIA: true})}
	// Here the driver has applied the variable, and has numbered two of three devices.
	masked := []Source{card("x", Card{NVIDIA: true}), card("y", Card{NVIDIA: true, CUDA: new(1)}), card("z", Card{NVIDIA: true, CUDA: new(0)})}
	for _, c := range []struct {
		hardware   []Source
		list, want string
	}{
		{amd, "2,0", "ca"}, {amd, " 1 , 2", "bc"}, {amd, "", ""}, {amd, "-1", ""}, {amd, "NoDevFiles", ""}, {amd, "0,7,1", "a"}, {amd, "1,1", "b"},
		{laptop, "0", "n"}, {laptop, "1", ""},
		{masked, "2,1", "zy"}, {masked, "GPU-5e1f,GPU-77aa", "zy"}, {masked, "1", "y"}, {masked, "", ""},
		{masked[2:], "-1", ""}, {masked[2:], "NoDevFiles", ""}, {masked[2:], "3", "z"},
	} {
		t.Setenv(VisibleVariable, c.list)
		visible, _ := Visible(c.hardware)
		got := ""
		for _, source := range visible {
			got += source.Via
		}
		if got != c.want {
			t.Errorf("%q gives %q, want %q", c.list, got, c.want)
		}
	}
}
