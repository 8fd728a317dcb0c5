<?xml version="1.0" encoding="UTF-8"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="lotwiseTab" label="Lotwise">
        <group id="lotwisePlan" label="Plan">
          <button id="lotwiseSolve" label="Solve" size="large" imageMso="CalculateNow" onAction="LotwiseSolve"
                  screentip="Solve this workbook"
                  supertip="Works out what to buy, make and stock, and rewrites the result sheets. Your own sheets are not changed."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
