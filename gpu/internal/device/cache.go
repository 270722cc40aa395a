//go:build cgo

package device

// This file remembers the tuned shapes in the user's cache folder, with a file for each device and driver. Any shape
// gives the same bits, so a file that is missing, damaged or cannot be written costs only the time of tuning again.

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/format/output"
)

const (
	cacheVersion = 1
	// maxCacheBytes is far more than the shapes of every kernel take. No more of a file is read.
	maxCacheBytes = 1 << 20
)

// A cache is the content of a file. Its JSON is a stored format.
type cache struct {
	Version int              `json:"version"`
	Device  string           `json:"device"`
	Driver  string           `json:"driver"`
	Shapes  map[string]Shape `json:"shapes"`
}

// cacheFile returns the path of a device's file, which is empty for a user who has no cache folder.
func cacheFile(info Info) string {
	folder, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	name := fmt.Sprintf("shapes-%016x.json", xxhash.Sum64String(info.Name+"\n"+info.Version))
	return filepath.Join(folder, "epigpu", name)
}

// readCache returns the device's file, or else an empty one.
func (d *Device) readCache() cache {
	empty := cache{Version: cacheVersion, Device: d.Name, Driver: d.Version, Shapes: map[string]Shape{}}
	file, err := os.Open(d.CacheFile)
	if err != nil {
		return empty
	}
	defer file.Close()
	var stored cache
	err = json.NewDecoder(io.LimitReader(file, maxCacheBytes)).Decode(&stored)
	if err != nil || stored.Version != cacheVersion || stored.Device != d.Name || stored.Driver != d.Version || stored.Shapes == nil {
		return empty
	}
	return stored
}

// Recall returns the shape that was remembered for a key. It comes from a file that anyone may have edited, so the
// caller must check it. Recall needs no context.
func (d *Device) Recall(key string) (shape Shape, known bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	shape, known = d.TunedShapes[key]
	if !known {
		shape, known = d.readCache().Shapes[key]
	}
	return shape, known
}

// Remember keeps the fastest shape for a kernel and a kind of work, which the key names. It needs no context.
func (d *Device) Remember(key string, shape Shape) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.TunedShapes[key] = shape
	if d.CacheFile == "" || os.MkdirAll(filepath.Dir(d.CacheFile), 0o755) != nil {
		return
	}
	stored := d.readCache()
	stored.Shapes[key] = shape
	_ = output.Write(d.CacheFile, func(w io.Writer) error { return output.JSON(w, stored) })
}
