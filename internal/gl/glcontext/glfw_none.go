//go:build !cgo || egl

package glcontext

import "errors"

// Hidden is a source that always fails: this build has no windows.
var Hidden = Source{
	Via:  "hidden GLFW window",
	Open: func() (Context, error) { return nil, errors.New("this build has no windows") },
}
