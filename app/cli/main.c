#include "app/cli/command.h"
#include "app/config/process.h"

int main(int argc, char **argv)
{
    eg_process_harden();
    return eg_cli_main(argc, argv);
}
