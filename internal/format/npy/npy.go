// Package npy starts the files in which NumPy stores an array.
package npy

import (
	"fmt"
	"strconv"
	"strings"
)

// Magic starts every file.
const Magic = "\x93NUMPY"

// Header returns all that precedes the values of an array with two or more axes, of which the last varies fastest.
// The dtype is NumPy's code for the values, such as "<f4".
func Header(dtype string, shape ...int) []byte {
	// Ten bytes precede the dictionary, which is padded so that the values start at a multiple of 64.
	const length = 128 - 10
	var sides []string
	for _, side := range shape {
		sides = append(sides, strconv.Itoa(side))
	}
	dictionary := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, strings.Join(sides, ", "))
	return fmt.Appendf(nil, "%s\x01\x00%c\x00%-*s\n", Magic, length, length-1, dictionary)
}
