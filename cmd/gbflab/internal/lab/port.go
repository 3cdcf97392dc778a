package lab

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
)

const (
	// DefaultPort is the first port that ListenOnFreePort tries.
	DefaultPort = 8888
	portTries   = 50
)

// Listen takes the port for [Lab.Serve], which hands the socket itself to
// Jupyter. So no other lab can take the port while Jupyter starts.
func Listen(ip netip.Addr, port uint16) (*net.TCPListener, error) {
	network := "tcp6"
	if ip.Is4() {
		network = "tcp4" // or 0.0.0.0 would take in IPv6 too
	}
	address := netip.AddrPortFrom(ip, port)
	listener, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(address))
	if err != nil {
		return nil, fmt.Errorf("listen on %s: %w", address, errors.Unwrap(err))
	}
	return listener, nil
}

// ListenOnFreePort takes DefaultPort, or the first free one after it.
func ListenOnFreePort(ip netip.Addr) (listener *net.TCPListener, err error) {
	for port := uint16(DefaultPort); port < DefaultPort+portTries; port++ {
		if listener, err = Listen(ip, port); err == nil {
			return listener, nil
		}
	}
	return nil, fmt.Errorf("no port from %d to %d is free (%w); name one with --port", DefaultPort, DefaultPort+portTries-1, err)
}

// browsable returns an address at which this machine reaches the listener.
func browsable(listener net.Listener) string {
	address := *listener.Addr().(*net.TCPAddr)
	switch {
	case address.IP.Equal(net.IPv4zero):
		address.IP = net.IPv4(127, 0, 0, 1)
	case address.IP.IsUnspecified():
		address.IP = net.IPv6loopback
	}
	return address.String()
}
