from novate.cli import main

main()
