package datasets

import (
	"context"
	"fmt"
	"strings"
)

// EnergyTable holds simulated buildings, one a row, with their thermal loads.
type EnergyTable struct {
	// Names describes the eight features, X1 to X8 in the source.
	Names []string
	// Features has a row of eight numbers for each building.
	Features [][]float64
	// Heating and Cooling are each building's loads, Y1 and Y2 in the source.
	Heating, Cooling []float64
}

var energyFile = remoteFile{
	folder: "energy",
	name:   "ENB2012_data.csv",
	url:    "https://raw.githubusercontent.com/pythonandmore/EnergyEfficiency/66d736a53eb477a2a93dfaa2eb9aff69ffa04e85/ENB2012_data.csv",
	sha256: "62a9f8f9edf37b848005eef4a82388b6a20a74707d97eb36030a616ede75d629",
	size:   40713,
}

// Energy returns the 768 buildings of the UCI data set "Energy efficiency", by
// Athanasios Tsanas and Angeliki Xifara.
//
// The first call downloads 40 kB into gbflab's cache folder. If the environment
// variable GBFLAB_DATA names a folder, ENB2012_data.csv is read from it, or from
// its subfolder energy, and the network is never used. Every copy is checked by
// its SHA-256.
func Energy(ctx context.Context) (EnergyTable, error) {
	content, err := energyFile.load(ctx)
	if err != nil {
		return EnergyTable{}, fmt.Errorf("load the energy table: %w", err)
	}
	return parseEnergy(string(content)), nil
}

// parseEnergy trusts the text, whose hash has been checked.
func parseEnergy(text string) EnergyTable {
	table := EnergyTable{Names: []string{
		"relative compactness", "surface area", "wall area", "roof area",
		"overall height", "orientation", "glazing area", "glazing area distribution",
	}}
	dim := len(table.Names)
	_, rows, _ := strings.Cut(text, "\n")
	for _, row := range numbers(strings.ReplaceAll(rows, ",", " ")) {
		table.Features = append(table.Features, row[:dim:dim])
		table.Heating = append(table.Heating, row[dim])
		table.Cooling = append(table.Cooling, row[dim+1])
	}
	return table
}
