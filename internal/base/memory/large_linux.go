package memory

import "syscall"

// A system that declines is only slower.
func adviseHuge(pages []byte) { _ = syscall.Madvise(pages, syscall.MADV_HUGEPAGE) }
