"""The running system: joins links, logic, storage and subscribers."""
