from caudal_host.cli import main

main()
