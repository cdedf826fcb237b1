from tmsweb.cli import main

main()
