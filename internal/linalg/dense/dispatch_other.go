//go:build !amd64 || purego

package dense

func accelerated() []kernels { return nil }
