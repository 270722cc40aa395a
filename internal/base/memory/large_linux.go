package memory

import "syscall"

// adviseHuge asks the kernel to back some memory with huge pages. If it declines, the program is only slower.
func adviseHuge(pages []byte) { _ = syscall.Madvise(pages, syscall.MADV_HUGEPAGE) }
