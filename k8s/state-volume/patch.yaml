apiVersion: apps/v1
kind: Deployment
metadata:
  name: chosen-by-label
spec:
  template:
    spec:
      volumes:
        - name: sluice-state
          emptyDir: null
          persistentVolumeClaim: { claimName: sluice-state }
