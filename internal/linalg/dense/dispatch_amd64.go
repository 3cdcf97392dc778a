//go:build !purego

package dense

import "golang.org/x/sys/cpu"

// accelerated lists the assembly kernels that this processor runs, fastest first.
func accelerated() []kernels {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	avx2 := kernels{"avx2", 12, 4, tileAVX2, subMulVecAVX2, subMulSparseAVX2, dotAVX2}
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL {
		return []kernels{avx2}
	}
	return []kernels{{"avx512", 24, 8, tileAVX512, subMulVecAVX512, subMulSparseAVX512, dotAVX512}, avx2}
}
