from heatspec.cli import main

main()
