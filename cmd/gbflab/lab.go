package main

import (
	"fmt"
	"math"
	"net"
	"net/netip"

	"github.com/spf13/cobra"

	"github.com/gbflab/gbflab/cmd/gbflab/internal/lab"
)

func newLabCommand() *cobra.Command {
	var (
		flags labFlags
		ip    string
	)
	cmd := &cobra.Command{
		Use:   "lab",
		Short: "Set up what is missing, and open the notebooks in JupyterLab",
		Long: `Set up what is missing, and open the notebooks in JupyterLab.

The first start installs JupyterLab, the Go kernel and ECharts in your cache
folder. It needs Go, Python 3.10 or later and the network; later starts work
offline. Your own Jupyter is left alone. The server listens on this machine
only, and its address, with the token, goes to standard output.

In a clone of gbflab it serves the clone's notebooks. Elsewhere it copies the
course into the working directory if that is empty, or else into ` + lab.CopyFolder + `.
Later starts update the copy, and never replace a notebook that you have changed.`,
		Example: "  gbflab lab\n  gbflab lab --dir ~/my-notebooks --port 9000 --no-browser",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if flags.port < 0 || flags.port > math.MaxUint16 {
				return usageError{fmt.Errorf("--port %d is not between 0 and %d", flags.port, math.MaxUint16)}
			}
			var err error
			if flags.ip, err = netip.ParseAddr(ip); err != nil {
				return usageError{fmt.Errorf("--ip %q is not an address such as 127.0.0.1", ip)}
			}
			flags.portGiven = cmd.Flags().Changed("port")
			return flags.start(cmd)
		},
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&flags.dir, "dir", "", "serve the notebooks in `DIR`; one with no notebook gets the course")
	set.IntVar(&flags.port, "port", 0, fmt.Sprintf("listen on port `N`; 0 is any (default: the first free one from %d)", lab.DefaultPort))
	set.StringVar(&ip, "ip", "127.0.0.1", "listen on `ADDRESS`; 0.0.0.0 is for a container, and lets other machines in")
	set.BoolVar(&flags.noBrowser, "no-browser", false, "only print the address")
	set.BoolVar(&flags.setupOnly, "setup-only", false, "set up everything, code completion and the course included, and start no server")
	return cmd
}

// labFlags is the command line of gbflab lab.
type labFlags struct {
	dir       string
	ip        netip.Addr
	port      int
	portGiven bool

	noBrowser, setupOnly bool
}

func (f *labFlags) start(cmd *cobra.Command) error {
	if !f.setupOnly { // a busy port is told now, rather than after minutes of set-up
		trial, err := f.listen()
		if err != nil {
			return err
		}
		_ = trial.Close()
	}
	ctx, progress := cmd.Context(), cmd.ErrOrStderr()
	ready, err := lab.Setup(ctx, progress)
	if err != nil {
		return err
	}
	folder, err := ready.PrepareFolder(f.dir, progress)
	if err != nil {
		return err
	}
	if f.setupOnly {
		return ready.BuildCompletion(ctx, progress)
	}
	listener, err := f.listen()
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }()
	return ready.Serve(ctx, lab.ServeOptions{Folder: folder, Listener: listener, OpenBrowser: !f.noBrowser}, cmd.OutOrStdout(), progress)
}

func (f *labFlags) listen() (*net.TCPListener, error) {
	if !f.portGiven {
		return lab.ListenOnFreePort(f.ip)
	}
	listener, err := lab.Listen(f.ip, uint16(f.port))
	if err != nil {
		return nil, fmt.Errorf("port %d is not free (%w); name another with --port, or leave --port out to have one chosen", f.port, err)
	}
	return listener, nil
}
