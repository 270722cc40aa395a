package simd

// Prefetch holds the arguments of the kernel that asks the processor to bring some items of an array into its cache. It
// does not wait for them, so work goes on while they come. Plain Go has no way to ask, and there it does nothing.
type Prefetch struct {
	Array []int32
	// There may be any number of Indices but 0. One that is past the end of the array does no harm.
	Indices []uint32
}

func prefetch(*Prefetch) {}
