"""Talk to the kernel as JupyterLab does, and print its answers."""

import subprocess
import sys

from jupyter_client.blocking import BlockingKernelClient
from jupyter_client.manager import KernelManager, start_new_kernel

PATIENCE = 300
ENDLESS = """%%
for range viz.Track("Waiting <i>long</i>", make([]int, 1_000_000)) {
    time.Sleep(time.Second)
}"""


def interrupt(manager: KernelManager, client: BlockingKernelClient) -> None:
    client.execute(ENDLESS)
    while (message := client.get_iopub_msg(timeout=PATIENCE))["msg_type"] not in ("display_data", "error"):
        pass
    print(message["content"])
    manager.interrupt_kernel()
    print("ended with", client.get_shell_msg(timeout=PATIENCE)["content"]["status"])
    print("then ran", client.execute("%%\nfmt.Println()", reply=True, timeout=PATIENCE)["content"]["status"])


def assist(_: KernelManager, client: BlockingKernelClient) -> None:
    client.execute('import "github.com/gbflab/gbflab/gbf"', reply=True, timeout=PATIENCE)
    # On a busy machine GoNB may give up on gopls, as it loads the library.
    for _attempt in range(10):
        if matches := client.complete("%%\ngbf.", reply=True, timeout=PATIENCE)["content"].get("matches"):
            break
    print(matches)
    print(client.inspect("%%\ngbf.On", reply=True, timeout=PATIENCE)["content"]["data"])


def main() -> None:
    kernel, subject = sys.argv[1:]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    manager, client = start_new_kernel(startup_timeout=PATIENCE, kernel_name=kernel, **quiet)
    try:
        {"interrupt": interrupt, "assist": assist}[subject](manager, client)
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


if __name__ == "__main__":
    main()
