/* ATA with 28-bit addresses, and the PCI bus-master interface of the PIIX (SFF-8038i). */
#include "arch/x86/ide.h"

#include "arch/x86/cpu.h"
#include "arch/x86/trap.h"

#define PCI_ADDRESS    0xcf8
#define PCI_DATA       0xcfc
#define PCI_COMMAND    0x04
#define PCI_CLASS      0x08
#define PCI_BAR4       0x20
#define PCI_CLASS_IDE  0x0101
#define PCI_IO_AND_DMA 0x05

#define ATA_DATA    0x1f0
#define ATA_COUNT   0x1f2
#define ATA_SECTOR  0x1f3 /* three registers, low byte first */
#define ATA_DRIVE   0x1f6
#define ATA_COMMAND 0x1f7 /* reading it gives the status, and acknowledges the interrupt */
#define ATA_CONTROL 0x3f6

#define MASTER_BY_LBA     0xe0
#define NO_INTERRUPTS     0x02
#define STATUS_FAILED     0x21
#define STATUS_HAS_DATA   0x08
#define STATUS_BUSY       0x80
#define COMMAND_READ      0x20
#define COMMAND_READ_DMA  0xc8
#define COMMAND_WRITE_DMA 0xca
#define COMMAND_IDENTIFY  0xec
#define IDENTITY_SECTORS  60 /* two words */

#define DMA_COMMAND     0
#define DMA_STATUS      2
#define DMA_TABLE       4
#define DMA_START       0x01
#define DMA_TO_MEMORY   0x08
#define DMA_FAILED      0x02
#define DMA_INTERRUPTED 0x04
#define DMA_LAST_PIECE  0x8000

#define SECTOR_WORDS      256
#define SECTORS_PER_BLOCK (PAGE_SIZE / 512)

static uint16_t dma_port;
static void (*on_done)(bool ok);
static _Alignas(8) struct {
    paddr_t address;
    uint16_t size, flags;
} dma_table;

static void pci_select(unsigned function, unsigned offset)
{
    out32(PCI_ADDRESS, 1u << 31 | function << 8 | offset);
}

/* Looks on bus 0 for an IDE controller, and lets it do DMA. */
static bool find_controller(void)
{
    for (unsigned function = 0; function < 256; function++) {
        pci_select(function, PCI_CLASS);
        if (in32(PCI_DATA) >> 16 != PCI_CLASS_IDE)
            continue;
        pci_select(function, PCI_COMMAND);
        out16(PCI_DATA, in16(PCI_DATA) | PCI_IO_AND_DMA);
        pci_select(function, PCI_BAR4);
        dma_port = in32(PCI_DATA) & 0xfffc;
        return dma_port != 0;
    }
    return false;
}

static void send_command(uint8_t command, uint32_t block)
{
    uint32_t sector = block * SECTORS_PER_BLOCK;
    out8(ATA_DRIVE, MASTER_BY_LBA | sector >> 24);
    out8(ATA_COUNT, SECTORS_PER_BLOCK);
    for (unsigned i = 0; i < 3; i++)
        out8(ATA_SECTOR + i, sector >> 8 * i & 0xff);
    out8(ATA_COMMAND, command);
}

/* Without DMA or interrupts: for use at boot. A missing drive's status is 0 or 0xff. */
static bool poll_sector(uint16_t *words)
{
    uint8_t status;
    do
        status = in8(ATA_COMMAND);
    while ((status & STATUS_BUSY) && status != 0xff);
    if ((status & STATUS_FAILED) || !(status & STATUS_HAS_DATA))
        return false;
    for (unsigned i = 0; i < SECTOR_WORDS; i++)
        words[i] = in16(ATA_DATA);
    return true;
}

static void handle_interrupt(void)
{
    uint8_t dma_status = in8(dma_port + DMA_STATUS);
    if (!(dma_status & DMA_INTERRUPTED))
        return;
    out8(dma_port + DMA_COMMAND, 0);
    out8(dma_port + DMA_STATUS, dma_status); /* writing a set bit clears it */
    uint8_t status = in8(ATA_COMMAND);
    on_done(!(status & STATUS_FAILED) && !(dma_status & DMA_FAILED));
}

uint32_t ide_init(void *first_block, void (*done)(bool ok))
{
    uint16_t *words = first_block;
    if (!find_controller())
        return 0;
    out8(ATA_CONTROL, NO_INTERRUPTS);
    send_command(COMMAND_IDENTIFY, 0);
    if (!poll_sector(words))
        return 0;
    uint32_t sectors = (uint32_t)words[IDENTITY_SECTORS + 1] << 16 | words[IDENTITY_SECTORS];

    send_command(COMMAND_READ, 0);
    for (unsigned i = 0; i < SECTORS_PER_BLOCK; i++)
        if (!poll_sector(words + i * SECTOR_WORDS))
            return 0;

    on_done = done;
    out8(dma_port + DMA_STATUS, DMA_INTERRUPTED | DMA_FAILED);
    out8(ATA_CONTROL, 0);
    trap_enable_irq(IRQ_DISK, handle_interrupt);
    return sectors / SECTORS_PER_BLOCK;
}

void ide_start(uint32_t block, paddr_t page, bool write)
{
    uint8_t direction = write ? 0 : DMA_TO_MEMORY;
    dma_table.address = page;
    dma_table.size = PAGE_SIZE;
    dma_table.flags = DMA_LAST_PIECE;
    out32(dma_port + DMA_TABLE, direct_address(&dma_table));
    out8(dma_port + DMA_COMMAND, direction);
    send_command(write ? COMMAND_WRITE_DMA : COMMAND_READ_DMA, block);
    out8(dma_port + DMA_COMMAND, direction | DMA_START);
}
