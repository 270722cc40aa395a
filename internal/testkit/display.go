package testkit

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Display starts an X server for the length of a test, and returns its name.
func Display(t testing.TB) string {
	t.Helper()
	Tools(t, "Xvfb")
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp", "-noreset")
	// With -displayfd, the server chooses a free display, and prints its number once it is ready.
	numbers, err := server.StdoutPipe()
	OK(t, err)
	OK(t, server.Start())
	t.Cleanup(func() {
		_ = server.Process.Signal(os.Interrupt) // If it has died, the test has found that.
		_ = server.Wait()
	})
	number, err := bufio.NewReader(numbers).ReadString('\n')
	OK(t, err)
	return ":" + strings.TrimSpace(number)
}

// Hardware is the name under which llvmpipe passes for a GPU. The branches for hardware then run, and give real results.
const Hardware = "Pretend"

// Drivers gives the environment that selects each of Mesa's software drivers, by a word in its name.
var Drivers = map[string][]string{
	"llvmpipe": {"GALLIUM_DRIVER=llvmpipe", "LIBGL_ALWAYS_SOFTWARE=1"},
	Hardware:   {"GALLIUM_DRIVER=llvmpipe", "LIBGL_ALWAYS_SOFTWARE=1", "force_gl_renderer=" + Hardware},
	"zink":     {"MESA_LOADER_DRIVER_OVERRIDE=zink", "GALLIUM_DRIVER=zink", "LIBGL_ALWAYS_SOFTWARE=1"},
	"softpipe": {"GALLIUM_DRIVER=softpipe", "LIBGL_ALWAYS_SOFTWARE=1", "MESA_GL_VERSION_OVERRIDE=4.3", "MESA_GLSL_VERSION_OVERRIDE=430"},
}
