package memory

import "syscall"

// preferHugePages is only advice, so a refusal does not matter. Go starts a large array on a page.
func preferHugePages(b []byte) { _ = syscall.Madvise(b, syscall.MADV_HUGEPAGE) }
