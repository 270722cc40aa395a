package main

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/analysis/selfcheck"
	"github.com/epigpu/epigpu/internal/report"
)

// A deviceList is what the verb devices prints.
type deviceList struct {
	CPU     string       `json:"cpu"`
	Devices []gpu.Device `json:"devices"`
	// Auto is the back end that --backend auto takes.
	Auto string `json:"auto"`
	// Check is there if it was asked for.
	Check *selfcheck.Report `json:"check,omitempty"`
}

func devicesVerb(ctx context.Context, c *command) error {
	c.example = "--check"
	check := c.flags.Bool("check", false, "check every kernel against the reference, and print the results for a bug report")
	c.deviceFlag()
	c.jsonFlag()
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	devices, noGPU := gpu.Devices()
	list := deviceList{
		CPU:     cpu.New(cpu.Options{}).Device(),
		Devices: append([]gpu.Device{}, devices...), // With no device, the JSON has an empty list and not null.
		Auto:    "cpu",
	}
	if len(devices) > 0 && !devices[0].Software {
		list.Auto = "gpu"
	}
	var err error
	if *check {
		c.backend.Kept = nil // The check needs a device that has compiled and passed nothing yet.
		list.Check, err = selfcheck.Run(ctx, versionLine(), c.backend, noGPU == nil)
	} else {
		err = c.refuseWithout("check", "device")
	}
	if err != nil {
		return err
	}
	if err := report.Print(&c.outputs, list, list.write); err != nil {
		return err
	}
	if list.Check != nil && !list.Check.Passed {
		return errReported
	}
	return noGPU
}

func (l deviceList) write(w io.Writer) error {
	out := report.Columns(w)
	for i, d := range l.Devices {
		fmt.Fprintf(out, "gpu %d\t%s\n\tthrough %s; textures to %d a side, storage blocks to %d MiB\n", i, d, d.Via, d.MaxTexture, d.MaxStorageBlock>>20)
	}
	proviso := ""
	if l.Auto == "gpu" {
		proviso = ", unless a job is too small or too large for it"
	}
	fmt.Fprintf(out, "cpu\t%s\n\n--backend auto takes %s%s.\n", l.CPU, l.Auto, proviso)
	if l.Check != nil {
		l.Check.Write(out)
	}
	return out.Flush()
}

// version is set by the linker in a release; otherwise the module's own is used.
var version string

func versionLine() string {
	name := version
	info, known := debug.ReadBuildInfo()
	if known && name == "" {
		name = info.Main.Version
	}
	return fmt.Sprintf("epigpu %s, %s, %s/%s", name, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func versionVerb(_ context.Context, c *command) error {
	if _, err := c.parse(0, 0); err != nil {
		return err
	}
	_, err := fmt.Println(versionLine())
	return err
}
