package viz

const (
	// ink stands for the theme's text colour, which chart.js fills in.
	ink = "currentColor"
	// hollow symbols also leave the pointer to the node beneath them.
	hollow = "transparent"

	// These show on light and dark grounds alike.
	gray      = "#888888"
	faintGray = "rgba(136, 136, 136, 0.25)"
)

// viridis is perceptually uniform; these are ten even steps along it.
var viridis = []string{
	"#440154", "#482878", "#3e4a89", "#31688e", "#26828e",
	"#1f9e89", "#35b779", "#6dcd59", "#b4de2c", "#fde725",
}

// categorical is Okabe and Ito's palette for colour-blind readers, with a
// purple in place of its black, which a dark theme would hide.
var categorical = []string{
	"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8856d0", "#e0d230",
}
