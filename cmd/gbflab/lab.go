package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/gbflab/gbflab/cmd/gbflab/internal/lab"
)

func newLabCommand() *cobra.Command {
	var (
		options   lab.ServeOptions
		noBrowser bool
	)
	cmd := &cobra.Command{
		Use:   "lab",
		Short: "Set up what is missing, and open the notebooks in JupyterLab",
		Long: `Set up what is missing, and open the notebooks in JupyterLab.

The first start installs JupyterLab, the Go kernel and ECharts in your cache
folder. It needs Go, Python 3.10 or later and the network; later starts work
offline. Your own Jupyter is left alone. The server listens on this machine
only, and its address, with the token, goes to standard output.`,
		Example: "  gbflab lab\n  gbflab lab --dir ~/my-notebooks --port 9000 --no-browser",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if options.Port < 0 || options.Port > math.MaxUint16 {
				return usageError{fmt.Errorf("--port %d is not between 0 and %d", options.Port, math.MaxUint16)}
			}
			portGiven := cmd.Flags().Changed("port")
			if portGiven { // say so now, rather than after minutes of set-up
				if err := lab.CheckPort(options.Port); err != nil {
					return err
				}
			}
			ready, err := lab.Setup(cmd.Context(), cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			if !portGiven {
				if options.Port, err = lab.FreePort(); err != nil {
					return err
				}
			}
			options.OpenBrowser = !noBrowser
			return ready.Serve(cmd.Context(), options, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Dir, "dir", "", "serve the notebooks in `DIR` (default: the checkout's)")
	flags.IntVar(&options.Port, "port", 0, fmt.Sprintf("listen on port `N`; 0 is any (default: the first free one from %d)", lab.DefaultPort))
	flags.BoolVar(&noBrowser, "no-browser", false, "only print the address")
	return cmd
}
