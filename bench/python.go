package bench

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

//go:embed peers/*.py
var peerScripts embed.FS

// timePython measures a peer through a script in peers, which takes the number of repeats and then args.
// A peer that is not installed is skipped.
func (s *session) timePython(m Measurement, script string, args ...string) error {
	if s.NoPeers {
		return nil
	}
	s.announce(m.Work + " on " + m.Engine)
	if err := os.CopyFS(s.folder, peerScripts); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	scriptPath := filepath.Join(s.folder, "peers", script+".py")
	arguments := append([]string{scriptPath, strconv.Itoa(s.Repeats)}, args...)
	// The first Python on the PATH may be a user's own, and the system's the one that has Debian's packages.
	for _, interpreter := range []string{"python3", "/usr/bin/python3"} {
		command := exec.CommandContext(s.ctx, interpreter, arguments...)
		// Settings that hold OpenBLAS back would slow the peer.
		command.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
		var complaints bytes.Buffer
		command.Stderr = &complaints
		printed, err := command.Output()
		hasStarted := command.Process != nil
		if !hasStarted || bytes.Contains(complaints.Bytes(), []byte("ModuleNotFoundError")) {
			continue
		}
		var result struct {
			Version string
			Rates   []float64
		}
		if err == nil {
			err = json.Unmarshal(printed, &result)
		}
		if err != nil {
			return fmt.Errorf("%s failed: %w: %.400s", m.Engine, err, complaints.Bytes())
		}
		s.report.describeEngine(m.Engine, result.Version)
		s.report.add(m, result.Rates...)
		return nil
	}
	s.skip(m.Engine, "Python does not have it (Debian: python3-"+strings.ToLower(m.Engine)+")")
	return nil
}
