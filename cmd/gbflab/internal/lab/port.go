package lab

import (
	"errors"
	"fmt"
	"net"
	"strconv"
)

const (
	loopback = "127.0.0.1"
	// DefaultPort is the first port that FreePort tries.
	DefaultPort = 8888
	portTries   = 50
)

// CheckPort returns an error if the lab cannot listen on port.
func CheckPort(port int) error {
	listener, err := net.Listen("tcp", net.JoinHostPort(loopback, strconv.Itoa(port)))
	if err != nil {
		return fmt.Errorf("port %d is not free (%w); name another with --port, or leave --port out to have one chosen", port, errors.Unwrap(err))
	}
	return listener.Close()
}

// FreePort returns DefaultPort, or the first free one after it.
func FreePort() (int, error) {
	for port := DefaultPort; port < DefaultPort+portTries; port++ {
		if CheckPort(port) == nil {
			return port, nil
		}
	}
	return 0, fmt.Errorf("no port from %d to %d is free; name one with --port", DefaultPort, DefaultPort+portTries-1)
}
